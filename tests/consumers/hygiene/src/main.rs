//! The system whose conditions hold is there, with its attributes.

fn main() {
    let problem = consumer::Kept { Side: 4.0 };
    assert!(
        problem < consumer::Kept { Side: 5.0 } && renamed::solve(&problem).is_ok_and(|roots| roots.real().count() == 4)
    );
}
