//! What a text says of the unit of a price, such as `EUR/MWh`, `p per kWh` or `price_ct_kwh`.

use super::unit::CURRENCIES;

/// The watt-hours in each unit.
const ENERGIES: [(&str, u32); 3] = [("wh", 1), ("kwh", 1000), ("mwh", 1_000_000)];
/// Each is a hundredth of some currency.
const HUNDREDTHS: [&str; 20] = [
    "c",
    "ct",
    "cts",
    "cent",
    "cents",
    "eurocent",
    "eurocents",
    "c€",
    "€c",
    "€ct",
    "¢",
    "p",
    "pence",
    "gbx",
    "øre",
    "öre",
    "ore",
    "rp",
    "rappen",
    "snt",
];
/// Whole currencies that are not written as three capitals.
const WHOLES: [&str; 19] = [
    "eur", "euro", "euros", "usd", "dollar", "dollars", "gbp", "pound", "pounds", "chf", "dkk",
    "sek", "nok", "aud", "pln", "kr", "zł", "kč", "rs",
];

/// Money for some energy.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct PriceUnit {
    /// The money as it is written, if it is.
    pub(crate) money: Option<String>,
    /// Whether that is cents, pence or the like.
    pub(crate) is_hundredth: bool,
    pub(crate) watt_hours: Option<u32>,
    /// Whether some part is not understood, as in `mills/kWh` or `EUR/100 kWh`.
    pub(crate) is_doubtful: bool,
}

impl PriceUnit {
    /// Nothing, if the text names neither money nor energy.
    pub(crate) fn within(text: &str) -> Option<PriceUnit> {
        let text = text.replace("GBp", "GBX").replace('/', " / ");
        let is_break =
            |c: char| !(c.is_alphanumeric() || "/¢".contains(c) || CURRENCIES.contains(&c));
        let words = Vec::from_iter(text.split(is_break).filter(|word| !word.is_empty()));
        let energy = words.iter().enumerate().rev().find_map(|(at, word)| {
            let (_, size) = ENERGIES.iter().find(|it| word.eq_ignore_ascii_case(it.0))?;
            Some((at, *size))
        });

        // The money stands before the energy. Elsewhere a letter or a code may mean anything.
        let mut before = &words[..energy.map_or(0, |(at, _)| at)];
        let has_slash = before.last() == Some(&"/");
        if let [others @ .., last] = before
            && (has_slash || last.eq_ignore_ascii_case("per"))
        {
            before = others;
        }
        let is_code = |word: &str| {
            has_slash && word.len() == 3 && word.bytes().all(|it| it.is_ascii_uppercase())
        };
        let beside = before.last().filter(|word| is_money(word) || is_code(word));
        let is_plain =
            |word: &&&str| is_money(word) && (word.len() > 2 || is_in_brackets(word, &text));
        let hundredth = words
            .iter()
            .filter(is_plain)
            .chain(beside)
            .find(|word| is_hundredth(word));
        let money = hundredth.or(beside).or_else(|| words.iter().find(is_plain));

        let is_factor =
            |word: &&str| word.starts_with(['0', '1']) && word.contains('0') && word.len() < 5;
        let has_factor = before.iter().rev().take(2).any(is_factor);
        (money.is_some() || energy.is_some()).then(|| PriceUnit {
            money: money.map(|word| (*word).to_owned()),
            is_hundredth: hundredth.is_some(),
            watt_hours: energy.map(|(_, size)| size),
            is_doubtful: has_factor || (has_slash && beside.is_none()),
        })
    }
}

fn is_in_brackets(word: &str, text: &str) -> bool {
    text.split(['(', ')', '[', ']'])
        .any(|part| part.trim() == word)
}

/// Whether a currency's name is that of cents, pence or the like.
pub(crate) fn is_hundredth(word: &str) -> bool {
    HUNDREDTHS.contains(&word.to_lowercase().as_str())
}

fn is_money(word: &str) -> bool {
    is_hundredth(word)
        || word.ends_with(CURRENCIES) && !word.starts_with(['k', 'M', 'm'])
        || WHOLES.contains(&word.to_lowercase().as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn money_and_energy_are_found_however_they_are_joined() {
        for (text, expected) in [
            (
                "Belgien [€/MWh] Originalauflösungen",
                (false, Some(1_000_000)),
            ),
            ("price_eur_mwh", (false, Some(1_000_000))),
            ("Price (CZK/MWh)", (false, Some(1_000_000))),
            ("Import price (p/kWh)", (true, Some(1000))),
            ("Price (GBp/kWh)", (true, Some(1000))),
            ("Rate (pence) per kWh", (true, Some(1000))),
            ("Preis in EUR ct/kWh", (true, Some(1000))),
            ("Region C price per kWh", (false, Some(1000))),
            ("Price (ct)", (true, None)),
        ] {
            let unit = PriceUnit::within(text).unwrap();
            assert_eq!((unit.is_hundredth, unit.watt_hours), expected, "{text}");
            assert!(!unit.is_doubtful, "{text}");
        }
        for text in ["mills/kWh", "EUR/100 kWh", "0.01 EUR/kWh", "k€/MWh"] {
            assert!(PriceUnit::within(text).unwrap().is_doubtful, "{text}");
        }
        assert_eq!(PriceUnit::within("Price, region P"), None);
    }
}
