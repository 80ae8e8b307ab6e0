//! The signs that a formula has when it is pasted from a page.

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// What each character is in ASCII. The first of a run of superscripts has a `^` before it.
fn spellings(text: &str) -> impl Iterator<Item = (bool, char)> {
    text.chars().scan(false, |was_raised, own| {
        let raised = SUPERSCRIPTS
            .chars()
            .zip('0'..='9')
            .chain([('⁻', '-')])
            .find(|&(raised, _)| raised == own)
            .map(|(_, plain)| plain);
        let plain = match own {
            '−' | '–' => '-',
            '×' | '·' | '⋅' | '∗' => '*',
            '÷' => '/',
            _ => raised.unwrap_or(own),
        };
        Some((!std::mem::replace(was_raised, raised.is_some()) && raised.is_some(), plain))
    })
}

pub fn to_ascii(text: &str) -> String {
    if text.is_ascii() {
        return text.to_owned();
    }
    spellings(text).flat_map(|(has_caret, plain)| has_caret.then_some('^').into_iter().chain([plain])).collect()
}

/// Where a column of [`to_ascii`] is in the text as it was written. All are counted from 1.
pub fn column_as_written(text: &str, line: usize, column: usize) -> usize {
    let widths =
        spellings(text.lines().nth(line - 1).unwrap_or_default()).map(|(has_caret, _)| 1 + usize::from(has_caret));
    1 + widths
        .scan(0, |end, width| Some(*end + width).inspect(|&next| *end = next))
        .take_while(|&end| end < column)
        .count()
}
