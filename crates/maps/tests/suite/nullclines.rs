use limiar_maps::nullclines;

use crate::{close, model};

#[test]
fn curves_lie_where_a_state_does_not_change() {
    let model = model("model = 'ricker-predator'");
    let [prey, predator] = nullclines(&model, &[1.1, 1.5], [(0.0, 2.0), (0.0, 2.0)]).unwrap();
    assert_eq!((prey.len(), predator.len()), (1, 1));
    prey[0]
        .iter()
        .for_each(|&[h, p]| close(p, 1.1 * (1.0 - h), 1e-8));
    predator[0]
        .iter()
        .for_each(|&[h, _]| close(h, 1.0 / 1.5, 1e-8));
}

#[test]
fn a_loop_closes_and_a_pole_is_no_curve() {
    let model =
        model("initial = { x = 0, y = 0 }\nrates = { x = 'x^2 + y^2 - 1', y = '1/(x - 0.3)' }");
    let [circle, pole] = nullclines(&model, &[], [(-2.0, 2.0); 2]).unwrap();
    assert_eq!((circle.len(), pole.len()), (1, 0));
    assert_eq!(circle[0].first(), circle[0].last());
}
