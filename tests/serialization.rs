//! The `serde` feature.

#[allow(dead_code, reason = "these tests use a part")]
#[path = "library/systems.rs"]
mod systems;

use homotopy::{Options, Part, Plan, Roots, StartSet};
use serde_json::{from_str, to_string};
use systems::{CIRCLE_LINE, CircleLine, Conics, Cubic, assert_roots, point};

#[test]
fn results_and_start_sets_come_back_the_same() {
    let plan = Plan::new(&Cubic { c: [-2.0, 5.0, -4.0, 1.0] }, &Options::new()).unwrap();
    let (roots, part, start) = (plan.solve().unwrap(), plan.track(1..3).unwrap(), CircleLine::discover().unwrap());
    let root = roots.singular().next().unwrap();
    let all = (roots, part, start, root);
    assert_eq!(all, from_str(&to_string(&all).unwrap()).unwrap());
}

#[test]
fn outputs_costs_and_requirements_come_back_too() {
    homotopy::homotopy! { system Dip { variables a; minimize cos(3*a) + sin(a); require 0 < a <= 2; output root = sqrt(4 - a); } }
    let roots = homotopy::solve(&Dip).unwrap();
    let all = (roots.regular().next().unwrap(), roots.clone());
    let read: (homotopy::Endpoint<Dip>, Roots<'_, Dip>) = from_str(&to_string(&all).unwrap()).unwrap();
    assert!(read == all && read.1.best().is_some_and(|best| best.root > 1.0));
}

#[test]
fn an_optimum_opens_as_it_was_stored() {
    homotopy::homotopy! { system Cubed { variables x; maximize x^3; require -1 <= x <= 2; } }
    let roots: Roots<'_, Cubed> = from_str(include_str!("fixtures/cubed_optimum_v2.json")).unwrap();
    let active: Vec<_> = roots.optimum().active().map(|own| (own.name, own.multiplier.map(f64::round))).collect();
    assert_eq!(
        (roots.best().map(|best| best.x), roots.optimum().cost(), active),
        (Some(2.0), Some(8.0), vec![("x <= 2", Some(12.0))])
    );
}

#[test]
fn what_is_read_must_fit_its_system() {
    let roots = from_str::<Roots<'_, Conics>>(&to_string(&homotopy::solve(&CIRCLE_LINE).unwrap()).unwrap());
    let start = from_str::<StartSet<Conics>>(&to_string(&CircleLine::discover().unwrap()).unwrap());
    assert!([roots.unwrap_err(), start.unwrap_err()].iter().all(|error| error.to_string().contains("other equations")));
}

#[test]
fn roots_stored_in_version_1_open() {
    let roots: Roots<'_, CircleLine> = from_str(include_str!("fixtures/circle_line_roots_v1.json")).unwrap();
    assert_roots(&roots, &[point([3.0, 4.0]), point([-4.0, -3.0])]);
}

#[test]
fn the_turns_of_an_angle_open_as_they_were_stored() {
    homotopy::homotopy! { system Wheel { variables a; parameters most; sin(a) = 1/2; require 0 < a < most; output twice = 2*a; } }
    let degrees = |text: &str| {
        let roots: Roots<'_, Wheel> = from_str(text).unwrap();
        let mut twice: Vec<_> = roots.real().map(|root| root.twice.to_degrees().round() as i32).collect();
        twice.sort_unstable();
        (twice, roots.is_counted())
    };
    assert_eq!(degrees(include_str!("fixtures/wheel_roots_v1.json")), (vec![60, 300], false));
    assert_eq!(degrees(include_str!("fixtures/wheel_roots_v2.json")), (vec![60, 300, 780], true));

    // An angle that is damaged beyond all turns has no further ones, and the other root keeps its own.
    let damaged = include_str!("fixtures/wheel_roots_v2.json").replace("[2.617993877991494,0.0]", "[2.6,-5e303]");
    assert_eq!(degrees(&damaged).0, [60, 300, 780]);
}

#[test]
fn a_part_survives_a_tool_that_reads_every_number_as_f64() {
    fn through_f64(value: &mut serde_json::Value) {
        match value {
            serde_json::Value::Object(fields) => fields.values_mut().for_each(through_f64),
            other => other.as_u64().into_iter().for_each(|number| *other = (number as f64 as u64).into()),
        }
    }
    let plan = Plan::new(&CIRCLE_LINE, &Options::new()).unwrap();
    let mut stored = serde_json::to_value(plan.track(0..2).unwrap()).unwrap();
    through_f64(&mut stored);
    assert_eq!(plan.merge([serde_json::from_value(stored).unwrap()]).unwrap(), plan.solve().unwrap());
}

const PARTS: [&str; 3] = [
    include_str!("fixtures/circle_line_part_v1.json"),
    include_str!("fixtures/circle_line_part_v2.json"),
    include_str!("fixtures/circle_line_part_v3.json"),
];

/// As bincode and MessagePack store a struct.
#[test]
fn every_version_opens_where_fields_have_no_names() {
    let nameless = |text: &str| {
        let pieces = text
            .split_inclusive(':')
            .map(|piece| piece.strip_suffix("\":").and_then(|own| own.rsplit_once('"')).map_or(piece, |own| own.0));
        pieces.collect::<String>().replace('{', "[").replace('}', "]")
    };
    for text in PARTS {
        assert_eq!(from_str::<Part>(&nameless(text)).unwrap(), from_str(text).unwrap());
    }
    let old = include_str!("fixtures/circle_line_roots_v1.json");
    let roots: Roots<'_, CircleLine> = from_str(old).unwrap();
    assert!([old, &to_string(&roots).unwrap()].iter().all(|text| roots == from_str(&nameless(text)).unwrap()));
}

#[test]
fn parts_of_every_version_open_whole() {
    for text in PARTS {
        let live = text.replace("\"may_hide_root\":false,", "").replace("\"is_pending\":false,", "");
        let (part, stored): (Part, serde_json::Value) = (from_str(text).unwrap(), from_str(&live).unwrap());
        let again: serde_json::Value = from_str(&to_string(&part).unwrap()).unwrap();
        let plan = stored["plan"].as_u64().map_or(stored["plan"].clone(), |plan| format!("{plan:016x}").into());
        assert_eq!((part.paths(), &again["plan"]), (0..2, &plan));
        assert!(["points", "records"].iter().all(|field| again[field] == stored[field]));
        assert!(
            from_str::<Part>(&text.replacen("\"version\":", "\"version\":9", 1))
                .is_err_and(|error| error.to_string().contains("newer"))
        );
    }
}

#[cfg(feature = "curves")]
#[test]
fn a_witness_set_stored_in_version_1_opens() {
    use homotopy::curves::{Variety, WitnessSet};
    homotopy::homotopy! { system Rim { variables x, y; parameters radius; (x^2 + y^2 - radius^2)^2 = 0; decompose; } }
    let (text, variety) =
        (include_str!("fixtures/rim_witness_set_v1.json"), Variety::of(&Rim { radius: 5.0 }).unwrap());
    let new = variety.decompose().unwrap().components()[0].witness_set();
    assert_eq!(new, from_str(&to_string(&new).unwrap()).unwrap());
    let stored: WitnessSet = from_str(text).unwrap();
    let rim = variety.restore(&stored).unwrap();
    assert_eq!((rim.dimension(), rim.degree(), rim.multiplicity()), (1, 2, 2));
    assert!(rim.contains(&[3.0, 4.0]).unwrap() && !rim.contains(&[3.0, 4.1]).unwrap());
    assert!(Variety::of(&Rim { radius: 6.0 }).unwrap().restore(&stored).is_err());
    assert!(
        from_str::<WitnessSet>(&text.replace("\"version\":1", "\"version\":2"))
            .is_err_and(|error| error.to_string().contains("newer"))
    );
    let beyond_bezout = text.replace("\"multiplicity\":2", "\"multiplicity\":3");
    assert!(variety.restore(&from_str(&beyond_bezout).unwrap()).is_err());
    for field in ["points", "slices", "units"] {
        let mut damaged: serde_json::Value = from_str(text).unwrap();
        damaged[field].as_array_mut().unwrap().pop();
        assert!(variety.restore(&serde_json::from_value(damaged).unwrap()).is_err(), "{field}");
    }
}
