//! The compiler's limits, and its messages about files. The `homotopy` crate's tests run what it generates.

use crate::driver::compile_systems;
use crate::expand::expand;
use crate::syntax::file::SystemFile;
use crate::syntax::token::Position;

/// The errors for a system with the unknown `x` and these statements.
fn errors(statements: &str) -> Vec<String> {
    let source = format!("root system Test {{ variables x; {statements} }}");
    let compile = move || compile_systems(source.parse().unwrap(), crate::Form::Code).to_string();
    let output =
        std::thread::Builder::new().stack_size(crate::limits::STACK_SIZE).spawn(compile).unwrap().join().unwrap();
    output.split("compile_error").skip(1).map(|error| error.split('"').nth(1).unwrap().to_owned()).collect()
}

#[test]
fn every_limit_is_named_when_it_is_passed() {
    let deep = |open: &str, close: &str| format!("{}x{} = 1;", open.repeat(2000), close.repeat(2000));
    let cases = [
        ("sum(k in 0..10000000 => x) = 1;", "loop length"),
        ("sum(k in -10^30..10^30 => x) = 1;", "loop length"),
        ("sum(j in 0..9999 => sum(k in 0..9999 => x)) = 1;", "work"),
        ("for j in 0..9999 { for k in 0..9999 {} }", "work"),
        ("fn f(n) = if n == 0 { x } else { f(n - 1) + f(n - 1) }; f(100) = 1;", "work"),
        ("sum(k in 1..99999 => 1/k)*x = 1;", "work"),
        ("fn f(v, n) = if n == 0 { v } else { f([v, v], n - 1) }; f(x, 100) = 0;", "work"),
        ("fn f(n) = f(n + 1); f(0) = x;", "recursion depth"),
        ("fn f(n) = -(-(-(-(-(-(-(-f(n)))))))); f(0) = x;", "evaluation depth"),
        (&deep("(", ")"), "nesting"),
        (&deep("-", ""), "nesting"),
        (&deep("2^", ""), "nesting"),
        ("x^10001 = 1;", "degree"),
        ("x^9^9^2 = 1;", "degree"),
        ("fn f(y, n) = if n == 0 { y } else { f(y*y + 1, n - 1) }; f(x, 100) = 0;", "degree"),
        ("9^9^9^9*x = 1;", "constant size"),
        ("1e999999999999999999999*x = 1;", "constant size"),
        ("1e-99999*x = 1;", "constant size"),
        ("sum(k in 1..90000 => (x + k)^2) = 1;", "expression graph"),
        ("variables y[1000][1000][1000][1000][1000][1000][1000];", "system size"),
        ("for k in 0..5000 { x = k; }", "system size"),
        ("parameters p[200]; x = 1; output y = p*transpose(p);", "system size"),
        ("variables y[300]; for k in 0..=300 { sum(j in 0..300 => y[j]) + x = y[k % 300]^2; }", "LU size"),
    ];
    for (statements, limit) in cases {
        let errors = errors(statements);
        assert!(errors.len() == 1 && errors[0].contains(&format!("the {limit} limit")), "{statements:.80}: {errors:?}");
    }
}

#[test]
fn long_sums_wide_systems_and_deep_graphs_are_within_the_limits() {
    assert_eq!(errors(&format!("x{} = 1;", " + x^2".repeat(20_000))), [""; 0]);
    assert_eq!(errors("variables y[500]; x^2 = 2; for k in 0..500 { y[k]^2 = x + k; }"), [""; 0]);
    assert_eq!(errors("product(k in 0..2000 => x - k) = 1;"), [""; 0]);
}

#[test]
fn a_coefficient_must_fit_f64() {
    assert!(errors("x = 1e400;")[0].contains("outside the range of f64"));
    assert_eq!(errors("x = 1e400/1e399;"), [""; 0]);
}

#[test]
fn what_has_no_translation_gets_one_error_that_says_why() {
    let cases = [
        ("x + sin(x) = 1;", "both inside and outside"),
        ("minimize x*cos(x);", "both inside and outside"),
        ("exp(x) = 2;", "in an exponent or a logarithm"),
        ("ln(x) = 2;", "in an exponent or a logarithm"),
        ("2^x = 3;", "in an exponent or a logarithm"),
        ("parameters p; x^p = 2;", "must be a rational constant"),
        ("x^0.00001 = 2;", "degree limit"),
        ("atan(x) = 1;", "only in an `output` or a `require`"),
        ("x = min();", "takes 1 argument"),
        ("x = inverse([[1, 2], [2, 4]])[0][0];", "singular"),
        ("sin(x/2) = 1;", "integer multiples"),
        ("sin(x^2) = 1;", "integer multiples"),
        ("parameters w; sin(w*x) = 1;", "integer multiples"),
        ("sin(cos(x)) = 1;", "integer multiples"),
        ("sin(100000*x) = 1;", "degree limit"),
        ("x/[1, 2] = 1;", "only a scalar can divide"),
        ("x = ln(0);", "no logarithm"),
        ("x = sin([1, 2]);", "takes a scalar"),
        ("x = [1, 2][1..3][0];", "be within 0..2"),
        ("[..x] = [1];", "takes an array"),
        ("x = 1; require x == 1;", "this is an equation"),
        ("x = 1; require x;", "expected a condition"),
        ("x = 1; x > 0;", "write `require`"),
        ("x = 1; output x = 2;", "declared twice"),
        ("x = 1; for k in 0..2 { output y = k; }", "outside any `for`"),
        ("minimize x^2; minimize x^4;", "only one"),
        ("minimize [x, x];", "a cost is a scalar"),
        ("minimize 3;", "cost is constant"),
        ("minimize x^2; x = 1; x = 2; critical_points;", "more constraints"),
        ("projective v; x = v;", "two entries or more"),
        ("projective v[2]; x = 1;", "no equation uses `v[0]`"),
        ("projective v[3]; x*v[0] = v[1] + v[2];", "1 equation, 3 free unknowns"),
        ("projective v[2]; x = 1; v[0] + v[1] = 1;", "one degree"),
        ("projective v[2]; x = 1; norm(v) = v[0];", "no scale or sign"),
        ("projective v[2]; minimize x^2*v[0]*v[1];", "must not change with its scale"),
    ];
    for (statements, reason) in cases {
        let errors = errors(statements);
        assert!(errors.len() == 1 && errors[0].contains(reason), "{statements}: {errors:?}");
    }
}

/// The unknowns of a file, or its fault as `line:column: message`.
fn read(text: &str) -> Result<Vec<String>, String> {
    let file = SystemFile::new(text);
    let unknowns = file
        .parse()
        .map(|reading| expand(&reading.statements, crate::syntax::token::Dialect::Bertini))
        .and_then(|system| system.fault.map_or(Ok(system.signature.unknowns), Err));
    unknowns.map(|fields| fields.into_iter().map(|field| field.name.text).collect()).map_err(|fault| {
        let Position { line, column } = file.position(fault.place);
        format!("{line}:{column}: {}", fault.message)
    })
}

#[test]
fn both_formats_are_told_apart_and_keep_their_unknowns_in_order() {
    let texts = [
        "2\n y**2 + (1.5E-1 + 2*i)*x\n - 1;\n+x*y - 2/3;\nTITLE : 50% of $ notes; x + ;\nTHE SOLUTIONS :\n2 2\n",
        "  3 2\ny - x; y + x - 1.; 2*y - .5*2;",
        "2 2*y - 1; x - y;",
        "2 equations\n-y + 1;\nx - y;",
        "3, 2\ny; x; x - y;",
        "3 2 (more than are needed)\ny; x; x - y;",
        "2\n2*y^-1 - 1;\nx - y;",
        "CONFIG\nMPType: 2\nFinalTol: 1e-11\nINPUT\nvariable_group y, x; function f, g; f = x; g = y;",
        "variable_group y, x; function f, g; f = x; g = y;\nEND;\nNotes on CONFIG $.\nCONFIG TrackType: 0; END;",
        "hom_variable_group y, x; function f; f = x^2 - 2*y^2;",
        "% a note\nvariable_group y, x;\nfunction f, g;\nf = x - I; g = y^2 - f;\nEND;",
    ];
    for text in texts {
        assert_eq!(read(text), Ok(vec!["y".to_owned(), "x".to_owned()]), "{text}");
    }
}

#[test]
fn a_fault_in_a_file_has_its_line_and_column() {
    let cases = [
        ("2\nx + y;\n x - $;", "3:6: `$` has no meaning"),
        ("1\nx \u{fffd} 1;", "2:3: a character here is not UTF-8"),
        ("2\nx + y;\n", "2:7: the first line promises 2 equations"),
        ("1\nx - 1;\nx - 2;", "3:1: the first line promises 1 equation, but here is another"),
        ("2\nx + y;\nx - z;", "3:5: the first line promises 2 unknowns"),
        ("1\n2 x - 1;", "2:3: expected `;` or an operator"),
        ("1\nx - 1,5;", "2:6: expected `;`"),
        ("1\nx/0 - 2;", "2:3: division by zero"),
        ("0\n", "1:1: the count of equations"),
        ("", "1:1: found no system"),
        ("hom_variable_group x; function f; f = x;", "1:20: a projective group needs two"),
        ("variable_group x;\npathvariable t;", "2:1: Bertini's `pathvariable` is not supported"),
        ("CONFIG\nTRACKTYPE: 2;\nEND;", "2:1: Bertini's setting `TRACKTYPE`"),
        ("variable_group x; function f;\nf = sinh(x);", "2:5: the function `sinh` is not supported"),
        ("variable_group x; function f;\nf = pow(x);", "2:5: `pow` takes a base"),
        ("variable_group x; function f, g;\nf = x;", "1:31: `g` is declared, but never defined"),
        (
            "INPUT variable_group x; function f; f = x; END;\nCONFIG\nTrackType: 2;",
            "3:1: Bertini's setting `TrackType`",
        ),
        ("INPUT variable_group x; function f; f = x;\nCONFIG\nTrackType: 2;", "3:1: Bertini's setting `TrackType`"),
        ("1\nx - 12 \n34;", "3:1: expected `;` or an operator"),
        ("1\nx - 1.25\n5 + $;", "3:5: `$` has no meaning"),
        ("2, 3\nx + y;\nx - y;", "1:1: the first line promises 3 unknowns"),
    ];
    for (text, start) in cases {
        assert!(read(text).is_err_and(|fault| fault.starts_with(start)), "{text}: {:?}", read(text));
    }
}

#[test]
fn a_colon_begins_the_notes_only_after_a_polynomial() {
    let colons = ": ".repeat(200_000);
    assert_eq!(read(&format!("1\n{colons}")), Err("2:1: expected an expression, found `:`".to_owned()));
    assert_eq!(read(&format!("1\nx - 1;\nTITLE {colons}")), Ok(vec!["x".to_owned()]));
}

#[test]
fn a_reading_that_is_not_the_tools_own_is_a_warning() {
    let warnings = |text: String| -> Vec<String> {
        SystemFile::new(&text).parse().unwrap().warnings.into_iter().map(|warning| warning.message).collect()
    };
    // Each has what `phc` or Bertini makes of it, where that is not what mathematics does.
    let cases = [
        ("x - 2^3^2", &["drops the `c`", "drops the exponent"][..], &["(a^b)^c"][..]),
        ("x^(1 + 1)^3 - 64", &["drops the `c`"], &["(a^b)^c"]),
        ("x - 3/2^2", &["drops the exponent"], &[]),
        ("x*-2 + 4", &["reads `a - b`"], &[]),
        ("x - -2", &["reads `a - 1 - b`"], &[]),
        ("(x + 1)*-2 + -(2)^3 - (x^2)^3 + x^-2", &[], &[]),
    ];
    for (polynomial, phcpack, bertini) in cases {
        let texts =
            [format!("1\n{polynomial};\nNotes: 2^3^4"), format!("variable_group x; function f; f = {polynomial};")];
        for (found, expected) in texts.map(warnings).into_iter().zip([phcpack, bertini]) {
            let is_expected = found.iter().zip(expected).all(|(found, expected)| found.contains(expected));
            assert!(found.len() == expected.len() && is_expected, "{polynomial}: {found:?}");
        }
    }
}
