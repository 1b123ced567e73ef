//! Line, cactus and scatter plots, as SVG files.

use std::path::Path;

use anyhow::Result;
use plotters::prelude::*;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const FONT: (&str, u32) = ("sans-serif", 18);

pub type Point = (f64, f64);

/// One named line for each series, on linear axes from 0.
pub fn lines(
    path: &Path,
    [x_title, y_title]: [&str; 2],
    series: &[(String, Vec<Point>)],
) -> Result<()> {
    let points = || series.iter().flat_map(|(_, points)| points);
    let (width, height) = points().fold((1e-3, 1e-3), |(a, b), &(x, y)| (x.max(a), y.max(b)));
    let area = SVGBackend::new(path, (800, 500)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = frame(&area).build_cartesian_2d(0.0..width * 1.03, 0.0..height * 1.03)?;
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0).label_style(FONT).x_label_formatter(&label).y_label_formatter(&label);
    mesh.x_desc(x_title).y_desc(y_title).draw()?;
    for ((name, points), colour) in series.iter().zip(COLOURS.iter().cycle()) {
        let style = colour.stroke_width(2);
        let line = chart.draw_series(LineSeries::new(points.iter().copied(), style))?;
        line.label(name).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::UpperLeft)
        .background_style(WHITE)
        .label_font(FONT)
        .draw()?;
    Ok(area.present()?)
}

/// For each contestant, the time of its nth fastest solved file.
pub fn cactus(path: &Path, times: impl IntoIterator<Item = (String, Vec<f64>)>) -> Result<()> {
    let series = times.into_iter().map(|(name, mut seconds)| {
        seconds.sort_by(f64::total_cmp);
        (name, (0..).map(f64::from).zip([0.].into_iter().chain(seconds)).collect())
    });
    lines(path, ["files solved", "CPU seconds"], &series.collect::<Vec<_>>())
}

/// A dot for each point on logarithmic axes, and the diagonal. Values below `least` are drawn there.
pub fn scatter(
    path: &Path,
    [x_title, y_title]: [&str; 2],
    points: &[Point],
    least: f64,
) -> Result<()> {
    let most = points.iter().fold(10. * least, |most, &(x, y)| most.max(x).max(y));
    let (low, high) = (least / 1.5, most * 1.5);
    let area = SVGBackend::new(path, (600, 570)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart =
        frame(&area).build_cartesian_2d((low..high).log_scale(), (low..high).log_scale())?;
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0).label_style(FONT).x_label_formatter(&label).y_label_formatter(&label);
    mesh.x_desc(x_title).y_desc(y_title).draw()?;
    chart.draw_series(LineSeries::new([(low, low), (high, high)], BLACK))?;
    let dot = |&(x, y): &Point| {
        Circle::new((x.max(least), y.max(least)), 4, COLOURS[0].mix(0.7).filled())
    };
    chart.draw_series(points.iter().map(dot))?;
    Ok(area.present()?)
}

fn frame<'a, B: DrawingBackend>(
    area: &'a DrawingArea<B, plotters::coord::Shift>,
) -> ChartBuilder<'a, 'static, B> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(20).x_label_area_size(50).y_label_area_size(80);
    builder
}

fn label(value: &f64) -> String {
    match (value * 1e4).round() / 1e4 {
        large if large >= 1e5 => format!("{large:e}"),
        small => small.to_string(),
    }
}
