homotopy::homotopy! {
    system Mistaken {
        parameters p;
        variables x;
        x^p = p;
    }
}

fn main() {
    let _ = homotopy::solve(&Mistaken { p: 1.0 });
}
