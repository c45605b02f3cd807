//! Native code and the interpreter agree, bit for bit, on random logic.
//!
//! `ROUNDS=1000 cargo test --test logic engines` searches further.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::binary::{ENGINES, Folder};
use crate::export::{Export, Routine};
use crate::{generator, parallel};

/// Of each language in one project. They are independent, so a failure needs no shrinking.
const STEPS: usize = 200;
const DEFAULT_ROUNDS: u64 = 4;

/// A project whose `Bits` and `Flags` hold the outcome of each step, and the steps.
fn project(seed: u64) -> (Export, Vec<String>) {
    let mut runner =
        TestRunner::new(Config { rng_seed: RngSeed::Fixed(seed), ..Config::default() });
    let (ladder, text) = (generator::rung().boxed(), generator::statement().boxed());
    let (bits, flags) = (format!("LINT[{}]", 2 * STEPS), format!("SINT[{}]", 2 * STEPS));
    let mut export = Export::ladder(&[("Bits", &bits), ("Flags", &flags), ("pass", "DINT")], &[]);
    export.tags.extend(generator::inputs());
    export.processor = (seed % 2 == 1).then(|| "1756-L73".to_owned());

    let (mut rungs, mut lines, mut steps) = (Vec::new(), Vec::new(), Vec::new());
    for number in 0..2 * STEPS {
        let is_ladder = number < STEPS;
        let strategy = if is_ladder { &ladder } else { &text };
        let (ty, step) = strategy.new_tree(&mut runner).unwrap().current();
        let result = format!("r{number}");
        steps.push(format!("{step} where @ is a {ty}"));
        let step = step.replace('@', &result);
        let keep = format!("COP({result},Bits[{number}],1)");
        export.tags.insert(result, ty.to_owned());
        // Flags are only computed in a project that reads them, so some rounds do not.
        let flags = ["V", "Z", "N", "C"].iter().enumerate().filter(|_| seed % 4 < 2);
        let flags = flags.map(|(bit, flag)| format!(",XIC(S:{flag})OTE(Flags[{number}].{bit})"));
        match is_ladder {
            true => rungs.push(format!("{step}[{keep}{}];", String::from_iter(flags))),
            false => lines.push(format!("{step} {keep};")),
        }
    }
    rungs.push("JSR(Text,0);".to_owned());
    export.main = Some(Routine::Ladder(rungs));
    export.routines.insert("Text".to_owned(), Routine::Text(lines.join("\n")));
    (export, steps)
}

#[test]
fn both_engines_give_the_same_bits_and_flags() {
    let rounds = std::env::var("ROUNDS").map_or(DEFAULT_ROUNDS, |rounds| rounds.parse().unwrap());
    parallel::map(0..rounds, |seed| {
        let (export, steps) = project(seed);
        let folder = Folder::with("random.L5X", export.l5x());
        let outcomes =
            ENGINES.map(|engine| folder.values(engine, &["random.L5X"], &["Bits", "Flags"]));
        for (number, step) in steps.iter().enumerate() {
            let [native, interpreted] =
                outcomes.each_ref().map(|outcome| [&outcome[0][number], &outcome[1][number]]);
            assert_eq!(native, interpreted, "seed {seed}: {step}");
        }
        let results = outcomes[0][0].as_array().unwrap();
        let written = results.iter().filter(|&bits| bits != 0).count();
        assert!(written > STEPS, "seed {seed}: the logic hardly ran");
    });
}
