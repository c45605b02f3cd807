//! Damaged replies to our own messages. One that succeeds stays within its destination.
#![cfg_attr(feature = "libfuzzer", no_main)]

use std::sync::LazyLock;

use dinrail::fuzzing::{Live, Specimen};

const LOGIX_MESSAGES: u8 = 14;
const IEC_MESSAGES: u8 = 5;

static LOGIX: LazyLock<Specimen> = LazyLock::new(|| {
    let text = include_str!("../../projects/messages.L5K");
    Specimen::new("messages.L5K", text, include_str!("../../projects/messages.toml"))
});

static IEC: LazyLock<Specimen> = LazyLock::new(|| {
    let text = include_str!("../../projects/messages.st");
    Specimen::new("messages.st", text, "guarded = ['Guard0', 'Guard1', 'Guard2', 'Guard3']")
});

dinrail_fuzz::target!(check);

fn check(input: &[u8]) {
    let [choice, damages @ ..] = input else { return };
    let (specimen, turn) = match choice % (LOGIX_MESSAGES + IEC_MESSAGES) {
        turn @ ..LOGIX_MESSAGES => (&LOGIX, turn),
        turn => (&IEC, turn - LOGIX_MESSAGES),
    };
    let mut live = Live::start(specimen);
    live.write("Turn", turn + 1);
    live.scan();

    let mut steps = dinrail_fuzz::steps(damages);
    let successes = live.carry_messages(|reply| damage(reply, steps.next().unwrap_or_default()));
    assert_eq!(successes.len(), 1);
    assert!(successes[0] || !damages.is_empty(), "a message fails though its replies are right");
    live.scan();
}

/// A step changes the length by its first byte, and flips the bits that the others have.
fn damage(reply: &mut Vec<u8>, step: &[u8]) {
    let [growth, flips @ ..] = step else { return };
    reply.resize(reply.len().saturating_add_signed(growth.cast_signed().into()), 0);
    reply.iter_mut().zip(flips).for_each(|(byte, flip)| *byte ^= flip);
}
