//! Problems whose optima are published, or follow by inspection.

use crate::Expected::{Approached, Attained, Infeasible, Unbounded};
use crate::assert_all;
use std::f64::consts::SQRT_2;

#[test]
fn optima_on_edges_and_corners() {
    assert_all(&[
        (Attained(-1.0), "variables x; minimize x^3; require -1 <= x <= 2;"),
        (Attained(2.0), "variables x, y; minimize (x - 2)^2 + (y - 1)^2; require x + y <= 1;"),
        (Attained(36.0), "variables x,y; maximize 3*x+5*y; require x<=4; require 2*y<=12; require 3*x+2*y<=18; require x>=0; require
            y>=0;"),
        (Attained(2.0), "variables x,y; maximize x+y; require x<=1; require y<=1; require x+y<=2; require 2*x+y<=3;"),
        (Attained(263.8958434), "variables a, b; minimize 100*(2*sqrt(2)*a + b); \
            require 2*(sqrt(2)*a + b)/(sqrt(2)*a^2 + 2*a*b) <= 2; require
            2*b/(sqrt(2)*a^2 + 2*a*b) <= 2; require 2/(a + sqrt(2)*b) <= 2; require 0 < a <= 1; require 0 < b <= 1;"),
        (Attained(553.5810446), "variables r,h; minimize 2*pi*r^2+2*pi*r*h; pi*r^2*h=1000; require r>0;"),
        (Attained(4.0), "variables s[3]; maximize s[0]*s[1]*s[2]; s[0]*s[1]+2*s[2]*(s[0]+s[1])=12; require s>0;"),
        (Attained(1.0), "variables x; minimize x^2; require x<=-2 || x>=1;"),
        (Attained(1.0), "variables x,y; minimize x^2+y^2; require !(x^2+y^2<1);"),
        (Attained(1.0), "variables x,t; minimize t; require t>=x^2; require t>=(x-2)^2;"),
        (Attained(1.0), "variables x,y,r; maximize r; require x>=r; require y>=r; require (12-3*x-4*y)/5>=r;"),
        (Attained(9.0), "variables x[4]; maximize dot([3,4,5,6],x); for k in 0..4 {x[k]^2=x[k];} require dot([2,3,4,5],x)<=7;"),
        (Attained(16.0), "variables x[2][3]; minimize dot([[1,2,3],[3,2,1]],x); for i in 0..2 {sum(j in 0..3=>x[i][j])=6;} for j in 0..3
            {x[0][j]+x[1][j]=4;} require x>=0;"),
    ]);
}

/// Hock and Schittkowski's problems 71, 44, 13, 15, 19, 21, 33, 35, 43, 63 and 76, and Rosenbrock's and the six-hump camel functions.
#[test]
fn published_optima() {
    assert_all(&[
        (Attained(17.0140173), "variables a, b, c, d; minimize a*d*(a + b + c) + c; a^2 + b^2 + c^2 + d^2 = 40; \
            require a*b*c*d >= 25; require
            1 <= a <= 5; require 1 <= b <= 5; require 1 <= c <= 5; require 1 <= d <= 5;"),
        (Attained(-15.0), "variables a, b, c, d; minimize a - b - c - a*c + a*d + b*c - b*d; require a + 2*b <= 8; require 4*a + b <= 12;
            require 3*a + 4*b <= 12; require 2*c + d <= 8; require c + 2*d <= 8; require c + d <= 5; require a >= 0;
            require b >= 0; require c >= 0; require d >= 0;"),
        (Attained(1.0), "variables x,y; minimize (x-2)^2+y^2; require (1-x)^3-y>=0; require x>=0; require y>=0;"),
        (Attained(306.5), "variables x,y; minimize 100*(y-x^2)^2+(1-x)^2; require x*y>=1; require x+y^2>=0; require x<=0.5;"),
        (Attained(-6961.81387558), "variables x,y; minimize (x-10)^3+(y-20)^3; require (x-5)^2+(y-5)^2>=100; require (y-5)^2+(x-6)^2<=82.81;
            require 13<=x<=100; require 0<=y<=100;"),
        (Attained(-99.96), "variables x,y; minimize 0.01*x^2+y^2-100; require 10*x-y>=10; require 2<=x<=50; require -50<=y<=50;"),
        (Attained(-4.585786438), "variables a,b,c; minimize (a-1)*(a-2)*(a-3)+c; require c^2>=a^2+b^2; require a^2+b^2+c^2>=4; require
            [a,b,c]>=0; require c<=5;"),
        (Attained(0.1111111111), "variables a,b,c; minimize 9-8*a-6*b-4*c+2*a^2+2*b^2+c^2+2*a*b+2*a*c; require a+b+2*c<=3; \
            require [a,b,c]>=0;"),
        (Attained(-44.0), "variables a,b,c,d; minimize a^2+b^2+2*c^2+d^2-5*a-5*b-21*c+7*d; require 8-a^2-b^2-c^2-d^2-a+b-c+d>=0; require
            10-a^2-2*b^2-c^2-2*d^2+a+d>=0; require 5-2*a^2-b^2-c^2-2*a+b+d>=0;"),
        (Attained(961.7151721), "variables a,b,c; minimize 1000-a^2-2*b^2-c^2-a*b-a*c; 8*a+14*b+7*c=56; a^2+b^2+c^2=25; \
            require [a,b,c]>=0;"),
        (Attained(-4.681818181), "variables a,b,c,d; minimize a^2+b^2/2+c^2+d^2/2-a*c+c*d-a-3*b+c-d; require a+2*b+c+d<=5; require
            3*a+b+2*c-d<=4; require b+4*c>=1.5; require [a,b,c,d]>=0;"),
        (Attained(0.0), "variables x,y; minimize 100*(y-x^2)^2+(1-x)^2;"),
        (Attained(-1.0316284535), "variables x,y; minimize (4-2.1*x^2+x^4/3)*x^2+x*y+(-4+4*y^2)*y^2;"),
    ]);
}

#[test]
fn singular_and_redundant_constraints() {
    assert_all(&[
        (Attained(0.0), "variables x, y; minimize x; y^2 = x^3;"),
        (Attained(0.3333333333), "variables x, y, z; minimize x^2 + y^2 + z^2; x + y + z = 1; 2*x + 2*y + 2*z = 2;"),
        (Attained(24.0), "variables a, b, c, d, e, f; minimize a^2 + b^2 + c^2 + d^2 + e^2 + f^2; a + b + c = 6; d + e + f = 6; a + d =
            4; b + e = 4; c + f = 4;"),
        (Attained(0.0), "variables x,y; minimize x+y; x^2+y^2=0;"),
        (Attained(3.0), "variables x,y; minimize x+y; require (x-1)^2+(y-2)^2<=0;"),
        (Attained(1.0), "variables x,y; minimize x+y; require x^2+y^2<=1; require (x-2)^2+y^2<=1;"),
        (Attained(0.5), "variables x,y; minimize x^2+y^2; (x+y-1)^2=0;"),
        (Attained(-SQRT_2), "variables x,y; minimize x+y; x^2+y^2=1; (x^2+y^2)^2=1;"),
        (Attained(-SQRT_2), "variables x,y,z; minimize x+y+z; z=0; x^2+y^2=1; x^2+y^2+z^2=1;"),
        (Attained(-0.25), "variables x,y,z; minimize y-x; y=x^2; z=x^3; z=x*y;"),
        (Attained(1.0), "variables x,y,z; minimize x+y+z; x^2+y^2+z^2=1; z=1;"),
        (Attained(0.0), "variables x,y,z; minimize z; x^2+y^2=z^2; require z>=0;"),
        (Attained(3.0), "variables x; minimize x; x^2=9; x=3;"),
    ]);
}

#[test]
fn curves_of_optima_and_flat_ones() {
    assert_all(&[
        (Attained(0.0), "variables x, y; minimize (x^2 + y^2 - 1)^2;"),
        (Attained(1.0), "variables x,y; minimize x^2+y^2; x^2+y^2=1+0*x; output s=x;"),
        (Attained(4.0), "variables x,y; maximize x+y; require x+y<=4; require x>=0; require y>=0;"),
        (Attained(0.0), "variables x,y; minimize x-y; require x>=y;"),
        (Attained(0.0), "variables x,y; minimize x^2+2*x*y+y^2-2*x-2*y+1;"),
        (Attained(0.0), "variables x,y; minimize (x*y-1)^2;"),
        (Attained(0.0), "variables x[3]; minimize (dot(x,x)-1)^2;"),
        (Attained(0.0), "variables x,y; minimize x^4*y^2+x^2*y^4-3*x^2*y^2+1;"),
        (Attained(1.0), "variables x; minimize 1+(x-3)^8;"),
        (Attained(0.0), "variables x,y; minimize x^2; require 0<y<1;"),
        (Attained(0.0), "variables x; minimize x^2*(x-1)^2; require x>0;"),
        (Attained(1.0), "variables x[3]; minimize norm(x); (norm(x[..2])-2)^2+x[2]^2=1;"),
    ]);
}

#[test]
fn kinks_and_roots() {
    assert_all(&[
        (
            Attained(7.16227766),
            "variables x, y; minimize sqrt(x^2 + y^2) + sqrt((x - 4)^2 + y^2) + sqrt((x + 3)^2 + (y - 1)^2);",
        ),
        (Attained(4.0), "variables x[2]; minimize norm(x)+norm(x-[4,0]);"),
        (Attained(5.0), "variables x[3]; minimize 3*norm(x)+norm(x-[3,4,0]);"),
        (Attained(2.0), "variables x; minimize abs(x-1)+abs(x-3)+abs(x-2);"),
        (Attained(2.0), "variables x; minimize abs(x-1)+abs(x-3);"),
        (Attained(0.125), "variables a,b; minimize max(abs(b),abs(a/2+b-1/4),abs(a+b-1));"),
        (Attained(-2.0), "variables x,y; minimize x+2*y; require abs(x)+abs(y)<=1;"),
        (Attained(2.5), "variables x,y; minimize (x-2)^2/2+(y-1/2)^2/2+abs(x)+abs(y)+7/8;"),
        (Attained(0.0), "variables x; minimize sqrt(x)+x;"),
        (Attained(1.0), "variables x; minimize sqrt(x)+sqrt(1-x);"),
        (Attained(-2.0), "variables x; minimize cbrt(x); require x>=-8;"),
        (Attained(51.01698003), "variables a,b; maximize a^0.4*b^0.6; a+b=100;"),
    ]);
}

#[test]
fn angles_and_projective_groups() {
    assert_all(&[
        (Attained(0.5403023059), "variables a; minimize cos(a); require -0.5<=a<=1;"),
        (Attained(0.5), "variables a; minimize cos(a); require abs(a*180/pi)<=60;"),
        (Attained(-1.0), "variables a; minimize cos(a); require 7<=a<=12;"),
        (Approached(0.5403023059), "variables a; minimize cos(a); require 0<a<1;"),
        (
            Attained(0.66105846035),
            "variables a,b; minimize norm([2*cos(a)+cos(a+b)-0,2*sin(a)+sin(a+b)-3]); require 0<=a<=pi/3; require -1<=b<=1;",
        ),
        (Attained(0.5), "variables a; maximize sin(a)*cos(a); require cos(a)>0;"),
        (Attained(7.023482379), "variables t; minimize 2/sin(t)+3/cos(t); require 0<t<pi/2;"),
        (Unbounded, "variables a; minimize tan(a);"),
        (Attained(3.0), "projective v[2]; maximize dot(v,[[2,1],[1,2]]*v)/dot(v,v);"),
        (Attained(1.0), "projective v[3]; minimize dot(v,[[2,1,1],[1,2,1],[1,1,2]]*v)/dot(v,v);"),
    ]);
}

#[test]
fn where_there_is_no_optimum() {
    assert_all(&[
        (Unbounded, "variables x; minimize x^3 - 3*x;"),
        (Unbounded, "variables x; minimize x;"),
        (Unbounded, "variables x,y; maximize x+y; require x-y<=4; require x>=0; require y>=0;"),
        (Unbounded, "variables x; minimize x+1/x;"),
        (Unbounded, "variables x,y; minimize (y-x^2)*(y-2*x^2);"),
        (Unbounded, "variables x,y; minimize x^2+y^2*(1-x)^3;"),
        (Unbounded, "variables x,y; minimize x; (x-y)^2=0;"),
        (Approached(0.0), "variables x, y; minimize (x*y - 1)^2 + x^2;"),
        (Approached(1.0), "variables x; minimize x^2; require x > 1;"),
        (Approached(0.0), "variables x; minimize 1/x; require x>=1;"),
        (Approached(0.0), "variables x; minimize x^2; require x!=0;"),
        (Approached(0.0), "variables x; minimize x^3/x;"),
        (Approached(1.0), "variables x; minimize 1+x^6; require x>0;"),
        (Approached(1.0), "variables x; minimize x; require x^2*(x-1)>0;"),
        (Approached(1.0), "variables x; minimize x; require 1<x<1+1e-9;"),
        (Approached(0.0), "variables x; minimize sqrt(x^2+1)-x;"),
        (Approached(3.0), "variables x,y; minimize (x*y-1)^2+y^2+3;"),
        (Infeasible, "variables x, y; minimize x + y; require x^2 + y^2 <= 1; require x + y >= 3;"),
        (Infeasible, "variables x; minimize x; require x>0; require x<0;"),
        (Infeasible, "variables x,y; minimize x; x^2-2*x*y+y^2+1=0;"),
    ]);
}

#[test]
fn units_and_origins() {
    assert_all(&[
        (Attained(2.0), "variables x,y; minimize (x-500002)^2+(y-4000001)^2; require (x-500000)+(y-4000000)<=1;"),
        (Attained(2e-18), "variables x,y; minimize (x-2e-9)^2+(y-1e-9)^2; require x+y<=1e-9;"),
        (Attained(-1.0546875e119), "variables x; minimize x^4*1e-40-x^3;"),
        (Unbounded, "variables x; minimize x^2-1e-12*x^3;"),
        (Unbounded, "variables x; minimize -x; require x>=1e9;"),
    ]);
}
