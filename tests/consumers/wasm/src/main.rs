//! Solves Katsura-7 as WebAssembly with SIMD. It traps unless the result is right.

renamed::homotopy! {
    system Katsura {
        variables u[8];
        fn at(k) = if abs(k) <= 7 { u[abs(k)] } else { 0 };
        for m in 0..7 { sum(l in -7..=7 => at(l) * at(m - l)) = u[m]; }
        sum(l in -7..=7 => at(l)) = 1;
    }

    system Wilkinson { variables x; product(k in 1..=12 => x - k) * (x + 1)^2 = 0; }
}

fn main() -> Result<(), renamed::Error> {
    assert_eq!(renamed::Backend::best().lanes(), if cfg!(target_feature = "simd128") { 2 } else { 1 });
    let roots = renamed::solve(&Katsura)?;
    let proof = renamed::certify(&Katsura, &roots);
    assert_eq!((roots.failed(), proof.distinct(), proof.real()), (0, 128, 44));
    // This one needs double-double.
    let counts = renamed::solve(&Wilkinson)?.counts();
    assert_eq!((counts.failed, counts.regular, counts.singular), (0, 12, 1));
    Ok(())
}
