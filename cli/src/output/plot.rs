//! SVG figures: a title over a row of square panels.

use demon_formats::internal::short;

const SIDE: f64 = 440.0;
const MARGIN: f64 = 80.0;
const INK: &str = "#1f5fa8";
const ACCENT: &str = "#c8452c";

/// `text` as XML character data.
fn escaped(text: &str) -> String {
    let allowed = |c: &char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().filter(allowed).collect::<String>().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{}</text>\n", escaped(text))
}

fn dot(x: f64, y: f64, radius: f64, colour: &str) -> String {
    format!("<circle cx='{x:.2}' cy='{y:.2}' r='{radius:.1}' fill='{colour}'/>\n")
}

fn line(points: impl Iterator<Item = [f64; 2]>, width: f64, colour: &str) -> String {
    let points: String = points.map(|[x, y]| format!("{x:.2},{y:.2} ")).collect();
    format!(
        "<polyline points='{points}' fill='none' stroke='{colour}' stroke-width='{width:.2}' stroke-linejoin='round'/>\n"
    )
}

/// The lowest value, and the distance to the highest; never zero.
fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    if low < high { (low, high - low) } else { (if low == high { low } else { 0.0 }, 1.0) }
}

/// Round values within an extent, each with its share of the way along.
fn ticks((low, span): (f64, f64)) -> impl Iterator<Item = (f64, f64)> {
    let power = 10f64.powf((span / 5.0).log10().floor());
    let step =
        [1.0, 2.0, 5.0, 10.0].into_iter().map(|factor| factor * power).find(|step| span / step <= 6.0).unwrap_or(span);
    let ticks = (0..7).map(move |index| ((low / step).ceil() + f64::from(index)) * step);
    ticks.map(move |value| (value, (value - low) / span)).filter(|tick| (-0.001..=1.001).contains(&tick.1))
}

fn grid_line([x1, y1, x2, y2]: [f64; 4]) -> String {
    format!("<path d='M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}' stroke='#ddd'/>\n")
}

/// Where each point lies in a panel that shows them all, to scale and with `y` upwards.
fn to_scale<'a>(points: impl Iterator<Item = &'a [f64; 2]> + Clone) -> impl Fn(&[f64; 2]) -> [f64; 2] + Copy {
    let lowest = [0, 1].map(|axis| extent(points.clone().map(|point| point[axis])).0);
    let widest = [0, 1].map(|axis| points.clone().map(|point| point[axis] - lowest[axis]).fold(0.0, f64::max));
    let span = widest[0].max(widest[1]).max(f64::MIN_POSITIVE);
    move |&[x, y]| {
        [0.5 + (x - lowest[0] - widest[0] / 2.0) / span, 0.5 - (y - lowest[1] - widest[1] / 2.0) / span]
            .map(|share| share * SIDE)
    }
}

pub struct Panel(String);

impl Panel {
    /// A curve of `y` against `x`.
    pub fn curve(points: &[[f64; 2]], x_title: &str, y_title: &str) -> Self {
        let [across, up] = [0, 1].map(|axis| extent(points.iter().map(|point| point[axis])));
        let mut svg = label(SIDE / 2.0, SIDE + 36.0, "middle", x_title) + &label(0.0, -10.0, "start", y_title);
        for (value, share) in ticks(across) {
            svg += &(grid_line([share * SIDE, 0.0, share * SIDE, SIDE])
                + &label(share * SIDE, SIDE + 18.0, "middle", &short(value)));
        }
        for (value, y) in ticks(up).map(|(value, share)| (value, (1.0 - share) * SIDE)) {
            svg += &(grid_line([0.0, y, SIDE, y]) + &label(-6.0, y + 4.0, "end", &short(value)));
        }
        let place = |&[x, y]: &[f64; 2]| [(x - across.0) / across.1 * SIDE, (1.0 - (y - up.0) / up.1) * SIDE];
        let end = points.last().map(place).map(|[x, y]| dot(x, y, 3.0, ACCENT));
        Self(svg + &line(points.iter().map(place), 2.0, INK) + &end.unwrap_or_default())
    }

    /// A route through `points`, to scale, with its start marked.
    pub fn route(points: &[[f64; 2]]) -> Self {
        let place = to_scale(points.iter());
        let width = (30.0 / (points.len() as f64).sqrt()).min(1.5);
        let mut svg = line(points.iter().map(place), width, INK);
        svg.extend(
            points.iter().filter(|_| points.len() <= 3000).map(place).map(|[x, y]| dot(x, y, 1.2 * width, "#222")),
        );
        svg.extend(points.first().map(place).map(|[x, y]| dot(x, y, 4.0, ACCENT)));
        Self(svg)
    }

    /// Routes from depot to depot, to scale, each in a colour. The legs at their ends are paler, since those crowd round a
    /// depot. Stops that are declined are grey dots, and those that are unserved red crosses.
    pub fn fleet(routes: &[Vec<[f64; 2]>], depots: &[[f64; 2]], declined: &[[f64; 2]], unserved: &[[f64; 2]]) -> Self {
        const COLOURS: [&str; 10] = [
            "#1f5fa8", "#e08a1e", "#2f9150", "#8a55b5", "#1b9aaa", "#a8642a", "#d1569b", "#7d8a1f", "#4a4fd1",
            "#5d6b78",
        ];
        let all = routes.iter().flatten().chain(depots).chain(declined).chain(unserved);
        let (place, count) = (to_scale(all.clone()), all.count());
        let width = (40.0 / (count as f64).sqrt()).min(1.8);
        let mut svg: String = declined.iter().map(place).map(|[x, y]| dot(x, y, width, "#c9c9c9")).collect();
        for (route, colour) in routes.iter().zip(COLOURS.iter().cycle()) {
            let stops = || route.iter().filter(|stop| !depots.contains(stop)).map(place);
            svg += &format!("<g opacity='0.35'>{}</g>\n", line(route.iter().map(place), 0.7 * width, colour));
            svg += &line(stops(), width, colour);
            svg.extend(stops().filter(|_| count <= 3000).map(|[x, y]| dot(x, y, 1.4 * width, colour)));
        }
        for [x, y] in unserved.iter().map(place) {
            svg += &format!("<path d='M{x:.2} {y:.2}m-4 -4l8 8m0 -8l-8 8' stroke='{ACCENT}' stroke-width='2'/>\n");
        }
        svg.extend(
            depots.iter().map(place).map(|[x, y]| format!("<path d='M{x:.2} {y:.2}m-4 -4h8v8h-8z' fill='#222'/>\n")),
        );
        Self(svg)
    }

    /// The lines and holes of some `work`, to scale, and in red the `travel` between them from its start.
    pub fn job(work: &[Vec<[f64; 2]>], travel: &[[[f64; 2]; 2]], title: &str) -> Self {
        let place = to_scale(work.iter().flatten().chain(travel.as_flattened()));
        let path = |lines: &mut dyn Iterator<Item = &[[f64; 2]]>, colour: &str, width: f64| {
            let mut data = String::new();
            for line in lines {
                // A line of no length shows as its round cap.
                let points = line.iter().chain(line.first().filter(|_| line.len() == 1)).map(place);
                data.extend(
                    points.enumerate().map(|(at, [x, y])| format!("{}{x:.2} {y:.2}", if at == 0 { 'M' } else { ' ' })),
                );
            }
            format!(
                "<path d='{data}' fill='none' stroke='{colour}' stroke-width='{width:.2}' stroke-linecap='round'/>\n"
            )
        };
        let width = (20.0 / (work.len() as f64).sqrt()).min(1.2);
        let lines = |are_holes| work.iter().map(Vec::as_slice).filter(move |line| (line.len() == 1) == are_holes);
        let mut svg = label(0.0, -14.0, "start", title) + &path(&mut lines(false), "#8a97a6", width);
        svg += &path(&mut travel.iter().map(|leg| &leg[..]), ACCENT, width);
        svg += &path(&mut lines(true), "#222", 2.5 * width);
        svg.extend(travel.first().map(|[start, _]| place(start)).map(|[x, y]| dot(x, y, 4.0, INK)));
        Self(svg)
    }

    /// Rows of `width` cells: blue for positive, red for negative, and paler towards zero. NaN is left blank.
    pub fn grid(cells: &[f64], width: usize, title: &str) -> Self {
        let largest = cells.iter().fold(f64::MIN_POSITIVE, |largest, cell| cell.abs().max(largest));
        let size = SIDE / width.max(cells.len().div_ceil(width)) as f64;
        // One path for each of 17 shades, with neighbours of one shade joined.
        let mut paths = vec![String::new(); 17];
        for (y, row) in cells.chunks(width).enumerate() {
            let (shades, mut x) =
                (row.iter().map(|cell| ((cell / largest * 8.0).round() as i32 + 8) as usize).collect::<Vec<_>>(), 0);
            for run in shades.chunk_by(|a, b| a == b) {
                if run[0] != 8 {
                    paths[run[0]] += &format!("M{x} {y}h{0}v1h-{0}z", run.len());
                }
                x += run.len();
            }
        }
        let shade = |(path, shade): (&String, i32)| {
            format!(
                "<path d='{path}' fill='{}' opacity='{}'/>\n",
                if shade > 0 { INK } else { ACCENT },
                f64::from(shade.abs()) / 8.0
            )
        };
        let paths: String = paths.iter().zip(-8..).filter(|(path, _)| !path.is_empty()).map(shade).collect();
        let frame = format!(
            "<rect width='{:.1}' height='{:.1}' fill='none' stroke='#999'/>\n",
            size * width as f64,
            size * cells.len().div_ceil(width) as f64
        );
        Self(format!(
            "{}{frame}<g transform='scale({size})' shape-rendering='crispEdges'>\n{paths}</g>\n",
            label(0.0, -10.0, "start", title)
        ))
    }

    /// A named line for each row, with a blue dot for its first value and a red one for its second.
    pub fn dots(rows: &[(String, f64, Option<f64>)], title: &str) -> Self {
        const NAMES: f64 = 220.0;
        let range = extent(rows.iter().flat_map(|row| [Some(row.1), row.2]).flatten());
        let x = |share: f64| NAMES + share * (SIDE - NAMES);
        let mut svg = label(0.0, -10.0, "start", title);
        for (value, share) in ticks(range) {
            svg +=
                &(grid_line([x(share), 0.0, x(share), SIDE]) + &label(x(share), SIDE + 18.0, "middle", &short(value)));
        }
        for (index, (name, first, second)) in rows.iter().enumerate() {
            let y = (index as f64 + 0.5) / rows.len() as f64 * SIDE;
            svg += &(label(NAMES - 10.0, y + 4.0, "end", name) + &grid_line([NAMES, y, SIDE, y]));
            svg.extend(second.map(|value| dot(x((value - range.0) / range.1), y, 4.0, ACCENT)));
            svg += &dot(x((first - range.0) / range.1), y, 3.0, INK);
        }
        Self(svg)
    }
}

pub fn figure(title: &str, panels: &[Panel]) -> String {
    let (width, height) = (panels.len() as f64 * (SIDE + MARGIN) + MARGIN / 2.0, SIDE + 120.0);
    let place = |(index, panel): (usize, &Panel)| {
        format!("<g transform='translate({} 70)'>\n{}</g>\n", MARGIN + index as f64 * (SIDE + MARGIN), panel.0)
    };
    let panels: String = panels.iter().enumerate().map(place).collect();
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' font-family='sans-serif' font-size='12'>\n\
         <rect width='100%' height='100%' fill='white'/>\n<g font-size='17'>{}</g>\n{panels}</svg>\n",
        label(width / 2.0, 30.0, "middle", title)
    )
}
