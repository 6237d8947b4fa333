//! The HTML around a page, a chart or some rows.

use maud::{DOCTYPE, Markup, PreEscaped, html};

/// The page may run no script and fetch nothing.
const CONTENT_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/// A whole HTML document.
pub(super) fn framed(title: &str, body: &Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(CONTENT_POLICY);
                link rel="icon" href="data:,";
                title { (title) " · pumpsynth" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { (title) }
                (body)
                footer {
                    "Made by pumpsynth " (env!("CARGO_PKG_VERSION"))
                    ". Fractions are exact. Decimals and pictures may be rounded."
                }
            }
        }
    };
    page.into_string() + "\n"
}

/// A chart under its title and caption.
pub(super) fn figure(title: &str, caption: &str, svg: &str) -> Markup {
    html! {
        figure {
            figcaption { h3 { (title) } p { (caption) } }
            div role="img" aria-label=(title) { (PreEscaped(svg)) }
        }
    }
}

/// A table of names and values.
pub(super) fn name_value_table(rows: &[[String; 2]]) -> Markup {
    html! {
        table {
            @for [name, value] in rows {
                tr { th { (name.trim()) } td { (value) } }
            }
        }
    }
}

/// A table whose first row and first column are headings.
pub(super) fn headed_table(table: &[impl AsRef<[String]>]) -> Markup {
    html! {
        table {
            tr {
                @for heading in table[0].as_ref() { th { (heading) } }
            }
            @for row in table[1..].iter().map(AsRef::as_ref) {
                tr {
                    th { (row[0]) }
                    @for entry in &row[1..] { td { (entry) } }
                }
            }
        }
    }
}
