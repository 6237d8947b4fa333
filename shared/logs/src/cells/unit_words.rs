//! The words that change a unit's size, as in `thousands of gallons` or `Imp gpm`.

use pumpsynth_exact::{Int, Rational};

/// Each multiplies a unit. In Spanish `mil` is a thousand, so it counts only before gallons.
const FACTORS: [(u32, &[&str]); 3] = [
    (100, &["hundred", "hundreds", "100s", "x100"]),
    (
        1000,
        &[
            "thousand",
            "thousands",
            "tsd",
            "tausend",
            "000s",
            "1000s",
            "x1000",
        ],
    ),
    (
        1_000_000,
        &["million", "millions", "mio", "millionen", "mil"],
    ),
];
const IMPERIAL: [&str; 4] = ["imp", "imperial", "uk", "british"];
/// The nanolitres in an imperial gallon, and in an American one.
const GALLONS: [i64; 2] = [4_546_090_000, 3_785_411_784];
/// Short names that are units only in these very letters.
const RARE_UNITS: [(&str, &[&str]); 4] = [
    ("0.1L", &["dl", "dL"]),
    ("0.01L", &["cl", "cL"]),
    ("acreft", &["AF"]),
    ("imgd", &["MIGD", "migd", "Migd"]),
];

/// A unit's text without those words, and what they say.
pub(super) struct Worded {
    pub(super) plain: String,
    pub(super) factor: Rational,
    pub(super) needs_gallons: bool,
}

impl Worded {
    /// Nothing, if the text has no such word and no rare unit.
    pub(super) fn of(text: &str) -> Option<Worded> {
        let spaced = text
            .replace('/', " / ")
            .replace('×', "x")
            .replace("x 1", "x1");
        let mut worded = Worded {
            plain: String::new(),
            factor: Int::from(1).into(),
            needs_gallons: false,
        };
        let [mut is_changed, mut follows_factor] = [false; 2];
        for word in spaced
            .split([' ', '_', ','])
            .filter(|word| !word.is_empty())
        {
            let small = word.trim_end_matches('.').to_lowercase();
            let rare = RARE_UNITS.iter().find(|(_, names)| names.contains(&word));
            if let Some(factor) = factor_of(&small) {
                worded.factor = worded.factor * factor;
                worded.needs_gallons |= small == "mil" || is_imperial(&small);
                [is_changed, follows_factor] = [true; 2];
            } else if !(follows_factor && small == "of") {
                worded.plain += rare.map_or(word, |(unit, _)| unit);
                worded.plain += " ";
                is_changed |= rare.is_some();
            }
        }
        is_changed.then_some(worded)
    }
}

/// What a word in lower case multiplies a unit by.
pub(crate) fn factor_of(word: &str) -> Option<Rational> {
    if is_imperial(word) {
        return Some(Rational::new(GALLONS[0].into(), GALLONS[1].into()));
    }
    let (factor, _) = FACTORS.iter().find(|(_, names)| names.contains(&word))?;
    Some(Int::from(*factor).into())
}

pub(crate) fn is_imperial(word: &str) -> bool {
    IMPERIAL.contains(&word)
}

/// Whether so many litres are a whole number of American gallons.
pub(crate) fn are_gallons(litres: &Rational) -> bool {
    (litres * Int::from(1_000_000_000) / Int::from(GALLONS[1])).is_integer()
}

/// Whether a word is some prefix on a unit, such as `Mcf`, `hm3` or `kgpm`, whose size is in doubt.
pub(crate) fn is_prefixed_unit(word: &str) -> bool {
    const PREFIXES: [&str; 8] = ["k", "m", "mm", "d", "da", "h", "g", "µ"];
    const BASES: [&str; 11] = [
        "l", "cf", "cfd", "cfh", "gal", "m3", "m³", "cm", "gpm", "gpd", "bbl",
    ];
    let word = word.to_lowercase();
    let has_base = |prefix: &&str| {
        word.strip_prefix(prefix)
            .is_some_and(|it| BASES.contains(&it))
    };
    PREFIXES.iter().any(has_base)
}
