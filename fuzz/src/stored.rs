//! What serde reads. Random bytes would test only serde_json, so they change the values of a good file instead.

use homotopy::curves::Variety;
use homotopy::{Roots, System, homotopy};
use serde_json::Value;

homotopy! {
    system Rim { variables x, y; parameters radius; (x^2 + y^2 - radius^2)^2 = 0; decompose; }
    system Cubed { variables x; maximize x^3; require -1 <= x <= 2; }
    system Wheel { variables a; parameters most; sin(a) = 1/2; require 0 < a < most; output twice = 2*a; }
}

/// Applies `change` to the value that has `skipped` others before it.
fn change_one(value: &mut Value, skipped: &mut Option<u8>, change: &impl Fn(&mut Value)) {
    let Some(left) = *skipped else { return };
    *skipped = left.checked_sub(1);
    match value {
        _ if left == 0 => change(value),
        Value::Array(entries) => entries.iter_mut().for_each(|entry| change_one(entry, skipped, change)),
        Value::Object(fields) => fields.values_mut().for_each(|field| change_one(field, skipped, change)),
        _ => {}
    }
}

/// Each nine bytes pick a value, and give it new content of the same type.
fn damaged(text: &str, bytes: &[u8]) -> Value {
    let mut file = text.parse().unwrap();
    for &[place, ref word @ ..] in bytes.as_chunks::<9>().0 {
        change_one(&mut file, &mut Some(place), &|value| match value {
            Value::Array(entries) if !entries.is_empty() => {
                entries.resize(usize::from(word[0] % 8), entries[0].clone())
            }
            Value::Bool(flag) => *flag = !*flag,
            Value::Number(number) if number.is_f64() => *value = f64::from_le_bytes(*word).into(),
            Value::Number(_) => *value = u64::from_le_bytes(*word).into(),
            _ => {}
        });
    }
    file
}

pub fn witness_set(bytes: &[u8]) {
    let file = damaged(include_str!("../../tests/fixtures/rim_witness_set_v1.json"), bytes);
    let variety = Variety::of(&Rim { radius: 5.0 }).unwrap();
    if let Some(rim) = serde_json::from_value(file).ok().and_then(|set| variety.restore(&set).ok()) {
        let _ = (rim.contains(&[3.0, 4.0]), rim.samples(1), rim.witness_set());
    }
}

fn read_roots<S: System>(text: &str, bytes: &[u8]) -> Option<Roots<'static, S>> {
    let roots: Roots<'_, S> = serde_json::from_value(damaged(text, bytes)).ok()?;
    let _ =
        (roots.to_string(), roots.real().take(100).count(), roots.singular().count(), serde_json::to_string(&roots));
    Some(roots)
}

pub fn stored_roots(bytes: &[u8]) {
    read_roots::<Wheel>(include_str!("../../tests/fixtures/wheel_roots_v2.json"), bytes);
    if let Some(roots) = read_roots::<Cubed>(include_str!("../../tests/fixtures/cubed_optimum_v2.json"), bytes) {
        let _ = (roots.best(), roots.optimum().cost(), roots.optimum().active().count());
    }
}
