//! The projects that requests are made of: one for each dialect.

use std::sync::LazyLock;

use dinrail::fuzzing::Specimen;

pub static LOGIX: LazyLock<Specimen> = LazyLock::new(|| {
    let text = include_str!("../../tests/wire/plant.L5K");
    Specimen::new("plant.L5K", text, include_str!("../projects/plant.toml"))
});

static IEC: LazyLock<Specimen> = LazyLock::new(|| {
    let text = include_str!("../../tests/wire/kiln.st");
    Specimen::new("kiln.st", text, "guarded = ['Guarded.limit_value']")
});

static PONTO: LazyLock<Specimen> = LazyLock::new(|| {
    Specimen::new("station.ponto", include_str!("../../config/ponto/station.ponto"), "")
});

static LOGICVIEW: LazyLock<Specimen> = LazyLock::new(|| {
    Specimen::new("tank.logicview", include_str!("../../config/tank/tank.logicview"), "")
});

/// The one that the first byte chooses, and the rest of the input.
pub fn choose(input: &[u8]) -> Option<(&'static Specimen, &[u8])> {
    let (choice, rest) = input.split_first()?;
    Some(([&LOGIX, &IEC, &PONTO, &LOGICVIEW][usize::from(choice % 4)], rest))
}
