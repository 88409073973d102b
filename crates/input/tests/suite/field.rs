use limiar_input::{Error, Field, RowChoice, TableOptions};

use crate::{assert_says, options};

fn read(file: &str, change: impl FnOnce(&mut TableOptions)) -> Result<Vec<f64>, Error> {
    Field::read(file.as_bytes(), &options(change), "f", [2, 3]).map(|field| field.values)
}

#[test]
fn grids_and_lists_of_sites_give_the_same_field() {
    for file in [
        "0,1,2\n3,4.5,5\n",
        "0 1 2\n3 4.5 5",
        "Plot A\n\n;0;1;2\n;3;4,5;5\n",
        ",0,1,2\n0,0,1,2\n1,3,4.5,5\n",
        "\"\",V1,V2,V3\n1,0,1,2\n2,3,4.5,5\n",
        "north,0,1,2\nsouth,3,4.5,5\n",
        "Row,Col,value\n2,3,5\n1,1,0\n1,2,1\n1,3,2\n2,1,3\n2,2,4.5\n",
        "column,row,p,f\n1,1,9,0\n2,1,9,1\n3,1,9,2\n1,2,9,3\n2,2,9,4.5\n3,2,9,5\n",
    ] {
        assert_eq!(
            read(file, |_| {}),
            Ok(vec![0.0, 1.0, 2.0, 3.0, 4.5, 5.0]),
            "{file:?}"
        );
    }
}

#[test]
fn one_field_of_several_is_chosen_and_filled() {
    let file = "step,row,col,mites\n0,1,2,7\n10,1,2,8\n";
    let settings =
        |o: &mut TableOptions| (o.rows, o.fill) = (vec![RowChoice::equal("step", "10")], Some(0.0));
    assert_eq!(
        read(file, settings).unwrap(),
        [0.0, 8.0, 0.0, 0.0, 0.0, 0.0]
    );
}

#[test]
fn a_field_that_does_not_fit_is_refused() {
    for (file, parts) in [
        ("1,2\n3,4\n5,6\n", &["3 rows and 2 columns"][..]),
        ("1,2,3\n4,5\n", &["line 2", "column 3", "fill"]),
        ("1,2,3\n4,x,6\n", &["line 2", "`x`"]),
        ("row,col,f\n0,1,1\n", &["line 2", "count from 1"]),
        (
            "row,col,f\n1,1,1\n1,1,2\n",
            &["line 3", "on line 2 already"],
        ),
        ("row,col,f\n1,1,1\n", &["row 1, col 2", "fill"]),
    ] {
        assert_says(read(file, |_| {}), parts);
    }
}
