//! The systems that the tests and the benchmark share.

use homotopy::homotopy;

homotopy! {
    /// Where a planar platform can be, given the lengths of its legs. It has 6 roots.
    pub system Platform {
        variables place[2], phi;
        parameters base[3][2], corner[3][2], leg[3];

        let turn = [[cos(phi), -sin(phi)], [sin(phi), cos(phi)]];
        for k in 0..3 { norm(place + turn*corner[k] - base[k]) = leg[k]; }
        output degrees = phi * 180/pi;
    }

    /// Where two conics of the projective plane meet. It has 4 roots, on the line at infinity or not.
    pub system Conics {
        projective p[3];
        parameters a[3][3], b[3][3];

        dot(p, a*p) = 0;
        dot(p, b*p) = 0;
    }

    /// An arm with a waist, a shoulder and an elbow.
    pub system Arm {
        variables waist, shoulder, elbow;
        parameters upper, lower, hand[3];

        let reach = upper*cos(shoulder) + lower*cos(shoulder + elbow);
        [reach*cos(waist), reach*sin(waist), upper*sin(shoulder) + lower*sin(shoulder + elbow)] = hand;
    }

    /// The switching angles of a seven-level inverter that cancel its 5th and 7th harmonics.
    pub system Inverter {
        variables angle[3];
        parameters modulation;

        fn harmonic(n) = sum(k in 0..3 => cos(n*angle[k]));
        harmonic(1) = 3*modulation;
        harmonic(5) = 0;
        harmonic(7) = 0;
        require 0 < angle[0] < angle[1] < angle[2] < pi/2;
    }

    /// Bus 0 is the slack bus, and the other two have loads.
    pub system PowerFlow {
        variables voltage[2], phase[2];
        parameters g[3][3], b[3][3], slack, p[2], q[2];

        let v = [slack, ..voltage];
        let theta = [0, ..phase];
        for i in 1..3 {
            p[i - 1] = sum(j in 0..3 => v[i]*v[j]*(g[i][j]*cos(theta[i] - theta[j]) + b[i][j]*sin(theta[i] - theta[j])));
            q[i - 1] = sum(j in 0..3 => v[i]*v[j]*(g[i][j]*sin(theta[i] - theta[j]) - b[i][j]*cos(theta[i] - theta[j])));
        }
        require voltage > 0;
    }

    pub system WeakAcid {
        variables h, oh, anion, acid;
        parameters pka, total;

        h*anion/acid = 10^-pka;
        oh = 1e-14/h;
        anion + acid = total;
        h = anion + oh;
        require [h, oh, anion, acid] > 0;
        output ph = -ln(h)/ln(10);
    }

    /// A position from the differences of its ranges to four anchors.
    pub system Hyperbolic {
        variables x[3];
        parameters anchor[4][3], difference[3];

        for k in 1..4 { norm(x - anchor[k]) - norm(x - anchor[0]) = difference[k - 1]; }
    }

    /// Where the end of a rod of `length` is on the x axis, if its other end is on a crank of length 1.
    pub system Crank {
        variables rod, x;
        parameters crank, length;

        cos(crank) + length*cos(rod) = x;
        sin(crank) + length*sin(rod) = 0;
    }

    /// The angle that lags a given one by a sixth of a turn.
    pub system Lag {
        variables behind;
        parameters ahead;

        sin(ahead - behind - pi/3) = 0;
        require cos(ahead - behind - pi/3) > 0;
    }

    /// It has something for each pass of the translation.
    pub system Every {
        variables x, a, b;
        projective v[2];
        parameters p, q;

        minimize x^2 + sqrt(x + q) + cos(a + b) + v[0]/v[1];
        sin(a + p) = 1/sqrt(5);
        v[0] = x*v[1]/exp(p);
    }
}

/// The systems with a cost, each with one more statement.
macro_rules! costs {
    ($($statement:tt)*) => { homotopy::homotopy! {
        /// The point whose images are nearest to what was seen. It has 6 critical points, and 47 with three views.
        pub system Triangulation {
            variables point[3];
            parameters camera[2][3][4], seen[2][2];

            fn image(v) = camera[v] * [..point, 1];
            fn miss(v) = image(v)[0..2] / image(v)[2] - seen[v];
            minimize sum(v in 0..2 => dot(miss(v), miss(v)));
            for v in 0..2 { require image(v)[2] > 0; }
            $($statement)*
        }

        pub system ThreeViews {
            variables point[3];
            parameters camera[3][3][4], seen[3][2];

            fn image(v) = camera[v] * [..point, 1];
            fn miss(v) = image(v)[0..2] / image(v)[2] - seen[v];
            minimize sum(v in 0..3 => dot(miss(v), miss(v)));
            for v in 0..3 { require image(v)[2] > 0; }
            $($statement)*
        }

        pub system Torus {
            variables x[3];
            parameters major, minor, from[3];

            minimize norm(x - from);
            (norm(x[..2]) - major)^2 + x[2]^2 = minor^2;
            $($statement)*
        }
    }};
}
costs!();

#[allow(dead_code, reason = "the benchmark uses them")]
pub mod critical {
    costs!(critical_points;);
}
