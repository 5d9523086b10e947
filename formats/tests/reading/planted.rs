//! Known tables, planted among prose, code, stray lists and tables of other numbers. The reader
//! must give back what was planted, in order, and nothing else.

use medial_core::{Mesh, Table};
use medial_formats::{Error, Item, Reader, Written};
use rand::prelude::*;
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Quandle,
    OtherRack,
    Group,
    Magma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    Python,
    Names,
    Scalars,
    Numpy,
    Gap,
    Cycles,
    Json,
    Mathematica,
    Matlab,
    Maple,
    Flat,
    Mace4,
    Uacalc,
    Text,
    Csv,
    Markdown,
    Latex,
    R,
    Sage,
}

const KINDS: [Kind; 4] = [Kind::Quandle, Kind::OtherRack, Kind::Group, Kind::Magma];
const FORMS: [Form; 19] = {
    use Form::*;
    [
        Python,
        Names,
        Scalars,
        Numpy,
        Gap,
        Cycles,
        Json,
        Mathematica,
        Matlab,
        Maple,
        Flat,
        Mace4,
        Uacalc,
        Text,
        Csv,
        Markdown,
        Latex,
        R,
        Sage,
    ]
};

/// The operation on `0..n`, with its elements numbered anew at random.
fn shuffled(n: usize, product: impl Fn(usize, usize) -> usize, rng: &mut StdRng) -> Table {
    let mut name: Vec<usize> = (0..n).collect();
    name.shuffle(rng);
    let mut entries = vec![0; n * n];
    for x in 0..n {
        for y in 0..n {
            entries[name[x] * n + name[y]] = name[product(x, y)] as u16;
        }
    }
    Table::new(n, entries).unwrap()
}

fn random_table(kind: Kind, n: usize, rng: &mut StdRng) -> Table {
    match kind {
        Kind::Quandle => {
            let affine = |f: usize| Mesh::affine(&format!("Z{n}"), &f.to_string()).ok();
            let table = (1..=n).filter_map(affine).choose(rng).unwrap().table();
            shuffled(n, |x, y| table.product(x as u16, y as u16).into(), rng)
        }
        Kind::OtherRack => {
            let step = rng.random_range(1..n.max(2));
            shuffled(n, |_, y| (y + step) % n, rng)
        }
        // The dihedral group, in which the odd elements are the reflections.
        Kind::Group if n.is_multiple_of(2) && rng.random() => shuffled(
            n,
            |x, y| {
                if x % 2 == 0 {
                    (x + y) % n
                } else {
                    (n + x - y) % n
                }
            },
            rng,
        ),
        Kind::Group => shuffled(n, |x, y| (x + y) % n, rng),
        Kind::Magma => {
            // Every element is a product, or a table of names would not name them all.
            let mut entries: Vec<usize> = (0..n).collect();
            entries.extend((n..n * n).map(|_| rng.random_range(0..n)));
            entries.shuffle(rng);
            shuffled(n, |x, y| entries[x * n + y], rng)
        }
    }
}

fn joined(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    items.into_iter().collect::<Vec<_>>().join(separator)
}

/// A permutation in cycle notation, from 1.
fn cycles(images: &[u16]) -> String {
    let mut text = String::new();
    let mut is_seen = vec![false; images.len()];
    for start in 0..images.len() {
        let mut cycle = Vec::new();
        let mut x = start;
        while !is_seen[x] {
            is_seen[x] = true;
            cycle.push((x + 1).to_string());
            x = images[x].into();
        }
        if cycle.len() > 1 {
            text += &format!("({})", cycle.join(","));
        }
    }
    if text.is_empty() { "()".into() } else { text }
}

/// `None` if the form cannot hold the table.
fn written_as(form: Form, table: &Table) -> Option<String> {
    let n = table.size();
    let label = |x: u16| match form {
        Form::Names => format!("'{}'", char::from(b'a' + x as u8)),
        Form::Csv | Form::Markdown => format!("x{x}"),
        Form::Scalars => format!("np.int64({x})"),
        Form::Sage if x == 0 => "()".into(),
        Form::Sage => format!("(1,{})", x + 1),
        Form::Gap | Form::Mathematica | Form::Matlab | Form::Maple | Form::R => (x + 1).to_string(),
        _ => x.to_string(),
    };
    let header = |separator| joined((0..n as u16).map(label), separator);
    // `pattern` has X for the row's label, and ROW for its entries.
    let rows = |pattern: &str, within: &str, between: &str| {
        let row = |(row, x): (&[u16], u16)| {
            let entries = joined(row.iter().map(|&z| label(z)), within);
            pattern.replace('X', &label(x)).replace("ROW", &entries)
        };
        joined(table.rows().zip(0..).map(row), between)
    };
    let is_quandle = table.is_rack() && (0..n as u16).all(|x| table.product(x, x) == x);
    Some(match form {
        Form::Names | Form::Text | Form::R | Form::Matlab | Form::Maple if n == 1 => return None,
        Form::Flat if n <= 2 && !is_quandle || n == 1 => return None,
        Form::Cycles if !table.is_rack() => return None,
        Form::Python | Form::Names => format!("table = [{}]", rows("[ROW]", ", ", ",\n    ")),
        Form::Scalars => format!("[{}]", rows("[ROW]", ", ", ", ")),
        Form::Numpy => format!("array([{}], dtype=int8)", rows("[ROW]", ", ", ",\n"))
            .replace("array", "Q = array"),
        Form::Gap => format!("Q := [ {} ];;", rows("[ ROW ]", ", ", ",\n  ")),
        Form::Cycles => format!("rack := [ {} ];", joined(table.rows().map(cycles), ", ")),
        Form::Json => format!(
            "{{\"size\": {n}, \"table\": [{}]}}",
            rows("[ROW]", ",", ",")
        ),
        Form::Mathematica => format!("cayleyTable = {{{}}};", rows("{ROW}", ", ", ", ")),
        Form::Matlab => format!("T = [{}];", rows("ROW", " ", "; ")),
        Form::Maple => format!("T := <{}>;", rows("<ROW>", "|", ",")),
        Form::Flat => format!("table = [{}]", rows("ROW", ",", ",")),
        Form::Mace4 => format!(
            "interpretation({n}, [number=1], [\n function(*(_,_), [\n{} ])]).",
            rows("ROW", ",", ",\n")
        ),
        Form::Uacalc => format!(
            "<algebra>\n<basicAlgebra>\n<cardinality>{n}</cardinality>\n<op><arity>2</arity>\n{}\n</op>\n</basicAlgebra>\n</algebra>",
            rows("<row r=\"[X]\">ROW</row>", ",", "\n")
        ),
        Form::Text => rows("ROW", " ", "\n"),
        Form::Csv => format!("*,{}\n{}", header(","), rows("X,ROW", ",", "\n")),
        Form::Markdown => format!(
            "| * | {} |\n|---|\n{}",
            header(" | "),
            rows("| X | ROW |", " | ", "\n")
        ),
        Form::Latex => format!(
            "\\begin{{tabular}}{{c|c}}\n$\\ast$ & {} \\\\\n\\hline\n{}\n\\end{{tabular}}",
            header(" & "),
            rows("X & ROW", " & ", " \\\\\n")
        ),
        Form::R => rows("[X,] ROW", " ", "\n"),
        Form::Sage => format!("*  {}\n +----\n{}", header(" "), rows("X| ROW", " ", "\n")),
    })
}

const WORDS: &str = "the of a is we see that every group element order 2 3 12 then, and (see \
    below) it's so [4] x = y: proof. has one fibre 1 with \"map\" 0 by";

const CODE: &[&str] = &[
    "def zeros(n):\n    return [[0] * n for _ in range(n)]",
    "for x in range(n):\n    seen = [[1]]\n    total += m[x][0]",
    "if (a[i] > 0) {\n  b[i] = f(a[i], 1);\n}",
    "first <- results[[1]]",
    "for g in G do\n  Add(l, [ [ 1 ] ]);\nod;",
    "assert det([[0, 1], [1, 0]]) == -1",
    "plot([0, 1], [0, 1])",
    "G := Group([ (1,2,3), (1,2), () ]);",
    "pairs = [(f(a), f(b)), (f(b), f(a))]",
    "gap> Size(G);\n6\ngap> G;\n<pc group of size 6 with 2 generators>\ngap> H;\n<pc group of size 6 with 2 generators>",
    "let corners = vec![[0, 0], [1, 1]];",
    "It is given by the matrix $\\left(\\begin{smallmatrix}0&0&0\\\\1&0&0\\\\c&0&0\\end{smallmatrix}\\right)$.",
    "It is given by the matrix $\\left(\\begin{smallmatrix}0&0&0\\\\1&0&0\\\\0&0&0\\end{smallmatrix}\\right)$.",
];

fn prose(rng: &mut StdRng) -> String {
    let words: Vec<&str> = WORDS.split(' ').collect();
    let length = rng.random_range(2..10);
    let line = joined(
        (0..length).map(|_| words.choose(rng).unwrap().to_string()),
        " ",
    );
    vec![format!("Now {line} holds"); rng.random_range(1..4)].join("\n")
}

fn stray_list(rng: &mut StdRng) -> String {
    let length = rng.random_range(1..30);
    let mut list = |entry: fn(&mut StdRng) -> i32, length| -> Vec<i32> {
        (0..length).map(|_| entry(rng)).collect()
    };
    match length % 4 {
        0 => format!(
            "w = {:?}",
            list(
                |rng| *[1, 2, 3, 1, 2, 3, -1, -2].choose(rng).unwrap(),
                length + 1
            )
        ),
        1 => format!("values = {:?}", list(|rng| rng.random_range(0..40), length)),
        2 => {
            let pairs: Vec<_> = (0..length + 1)
                .map(|_| list(|rng| rng.random_range(0..9), 2))
                .collect();
            format!("links = {pairs:?}")
        }
        _ => {
            let crossings: Vec<_> = (0..length)
                .map(|_| list(|rng| rng.random_range(1..30), 4))
                .collect();
            format!("pd = {crossings:?}")
        }
    }
}

/// Columns that grow, and so start as a small table does.
fn other_numbers(rng: &mut StdRng) -> String {
    let columns = rng.random_range(2..6);
    let mut values = vec![1; columns];
    let mut rows = vec![(0..columns).map(|i| format!("f{i}(n)")).collect::<Vec<_>>()];
    for n in 1..rng.random_range(columns + 3..14) {
        values[0] = n;
        rows.push(values.iter().map(usize::to_string).collect());
        for value in &mut values[1..] {
            *value += rng.random_range(n / 2..=n);
        }
    }
    let lines = |within, between| joined(rows.iter().map(|row| row.join(within)), between);
    match rng.random_range(0..4) {
        0 => lines(" ", "\n"),
        1 => lines(",", "\n"),
        2 => format!("| {} |", lines(" | ", " |\n| ")),
        _ => format!(
            "\\begin{{tabular}}{{rr}}\n{}\n\\end{{tabular}}",
            lines(" & ", " \\\\\n\\hline\n")
        ),
    }
}

fn noise(rng: &mut StdRng) -> String {
    let mut text = String::new();
    for _ in 0..rng.random_range(0..4) {
        text += &match rng.random_range(0..4) {
            0 => prose(rng),
            1 => CODE.choose(rng).unwrap().to_string(),
            2 => stray_list(rng),
            _ => other_numbers(rng),
        };
        text += "\n\n";
    }
    text
}

/// The tables as they are written. It fails if the reading would not end with status 0.
fn found_in(text: &str) -> Result<Vec<Table>, Error> {
    let mut tables = Vec::new();
    for item in Reader::new(text.as_bytes(), None)? {
        if let Item::Table(Written {
            table,
            plain_reading,
            ..
        }) = item?
        {
            tables.push(plain_reading.map_or(table, |plain| plain.table));
        }
    }
    Ok(tables)
}

const OPENING: &str = "These are some notes of mine.\n\n";

/// `MEDIAL_FUZZ` sets a hundred times the number of files.
fn files() -> u64 {
    std::env::var("MEDIAL_FUZZ").map_or(3000, |rounds| rounds.parse::<u64>().unwrap() / 100)
}

#[test]
fn what_is_planted_is_found_in_order_and_nothing_else() {
    let mut cases = BTreeSet::new();
    for seed in 0..files().max(3000) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let mut text = OPENING.to_owned() + &noise(rng);
        let mut planted = Vec::new();
        while planted.len() < 3 {
            let kind = *KINDS.choose(rng).unwrap();
            let form = *FORMS.choose(rng).unwrap();
            let table = random_table(kind, rng.random_range(1..=12), rng);
            let Some(written) = written_as(form, &table) else {
                continue;
            };
            text += &format!("{written}\n\n{}", noise(rng));
            cases.insert((form, kind, table.size()));
            planted.push(table);
        }
        let found = found_in(&text).unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert!(found == planted, "seed {seed}:\n{text}\n{found:?}");
    }
    assert!(cases.len() > 850, "{}", cases.len());
}

#[test]
fn where_nothing_is_planted_nothing_is_found() {
    let mut with_candidates = 0;
    for seed in 0..files().max(3000) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let text = OPENING.to_owned() + &noise(rng) + &noise(rng) + &noise(rng);
        match found_in(&text) {
            Err(Error::NoTable(reason)) => with_candidates += usize::from(!reason.is_empty()),
            other => panic!("seed {seed}:\n{text}\n{other:?}"),
        }
    }
    assert!(with_candidates > 2000, "{with_candidates}");
}
