//! The HTML page and the tables keep users' text as text, and the pictures show the right sets.

use kutta::output::{self, Format, plots};

use crate::{findings, fraction};

const HOSTILE: &str =
    "name = '=1+1 <script>|\\input{x}%'\nA = [[], ['1/2']]\nb = [0, 2]\n[expect]\norder = 2";

#[test]
fn a_name_stays_text() {
    let found = findings(HOSTILE);
    let page = output::report(&[&found, &found], &fraction("1/4"), &[]);
    assert!(page.html.contains("&lt;script&gt;") && !page.html.contains("<script"));
    assert!(
        page.plots.iter().all(|(name, svg)| !svg.contains("<script") && !name.contains("script"))
    );
    assert!(output::rates(&[&found], &fraction("0"), Format::Csv).contains("\n'=1+1"));
    assert!(output::orders(&[&found], Format::Markdown).contains(r"\<script\>\|"));
    assert!(!output::orders(&[&found], Format::Latex).contains("\\input"));
}

#[test]
fn the_page_marks_the_suspect_and_fetches_nothing() {
    let page = output::report(&[&findings(HOSTILE)], &fraction("1/4"), &[]).html;
    assert!(
        page.contains("<td class=\"suspect\" title=\"should be 1\"><math><mn>2</mn></math></td>")
    );
    assert!(["src=", "href=", "url(", "@import"].iter().all(|fetch| !page.contains(fetch)));
}

/// The points of the shaded outline, in pixels.
fn outline(svg: &str) -> Vec<Vec<(f64, f64)>> {
    let path = svg.split("\" fill-rule").next().unwrap().rsplit('"').next().unwrap();
    let points = |part: &str| {
        let numbers: Vec<f64> = part.split(['M', ' ']).filter_map(|n| n.parse().ok()).collect();
        numbers.chunks(2).map(|p| (p[0], p[1])).collect()
    };
    path.split_terminator('Z').map(points).collect()
}

#[test]
fn the_region_of_euler_is_a_disc() {
    let loops = outline(&plots::stability_region(&findings("euler")).unwrap());
    let radii: Vec<f64> =
        loops.concat().iter().map(|(x, y)| (x - 190.0).hypot(y - 190.0)).collect();
    assert!(
        loops.len() == 1 && radii.iter().all(|r| (r - radii[0]).abs() < 3.0) && radii[0] > 120.0
    );
}

#[test]
fn an_order_star_has_one_finger_more_than_the_order() {
    for (method, order) in [("rk4", 4), ("radau-iia:3", 5), ("gauss:6", 12)] {
        // Each finger crosses a small circle around 0 twice.
        let is_near = |(x, y): &(f64, f64)| (x - 190.0).hypot(y - 190.0) < 28.0;
        let crossings = |points: &Vec<(f64, f64)>| {
            points
                .iter()
                .zip(points.iter().cycle().skip(1))
                .filter(|(p, q)| is_near(p) != is_near(q))
                .count()
        };
        let loops = outline(&plots::order_star(&findings(method)).unwrap());
        assert_eq!(loops.iter().map(crossings).sum::<usize>(), 2 * (order + 1), "{method}");
    }
}
