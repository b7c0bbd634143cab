//! Pictures of a wave field.

use super::escape;
use crate::error::{Error, ErrorKind, Result};
use crate::problems::scattering::{Field, Frame, Side};

/// The longer side of a frame, the space around it, and the height of a line of text.
const FRAME: f64 = 280.0;
const GAP: f64 = 14.0;
const LINE: f64 = 24.0;

/// Blue through white to red, for values from −1 to 1 times the scale.
const COLOURS: [[u8; 3]; 5] =
    [[18, 52, 120], [92, 158, 208], [255, 255, 255], [236, 132, 92], [140, 16, 32]];

/// The colours on each side of white.
const LEVELS: u8 = 48;

/// A self-contained SVG picture: a frame for each time, on one colour scale, under a title.
///
/// # Errors
/// If a frame does not have one value for each pixel.
pub fn svg(field: &Field, title: &str) -> Result<String> {
    let pixel = FRAME / field.columns.max(field.rows) as f64;
    let (width, height) = (pixel * field.columns as f64, pixel * field.rows as f64);
    let across = if field.frames.len() == 4 { 2 } else { field.frames.len().clamp(1, 3) };
    let origin = |i: usize| {
        let (column, row) = ((i % across) as f64, (i / across) as f64);
        (GAP + column * (FRAME + GAP), GAP + 2.0 * LINE + row * (height + LINE + GAP))
    };
    let below = origin(field.frames.len().next_multiple_of(across)).1 - LINE;
    // Room for the title, at an average width of its letters.
    let page_width = (across as f64 * (FRAME + GAP)).max(8.0 * title.chars().count() as f64) + GAP;
    let (page_height, title) = (below + 2.0 * LINE, escape::xml(title));
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{page_width:.0}\" \
         height=\"{page_height:.0}\" viewBox=\"0 0 {page_width:.0} {page_height:.0}\" \
         font-family=\"sans-serif\" font-size=\"14\" role=\"img\">\n<title>{title}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <text x=\"{GAP}\" y=\"{LINE}\">{title}</text>\n"
    );
    let (scale, outline) = (scale(field), outline(field, pixel));
    for (i, frame) in field.frames.iter().enumerate() {
        let ((x, y), image) = (origin(i), base64(&png(field, frame, scale)?));
        let size = format!("width=\"{width:.1}\" height=\"{height:.1}\"");
        out += &format!(
            "<g transform=\"translate({x:.1} {y:.1})\">\n<text y=\"-6\">t = {}</text>\n\
             <image {size} href=\"data:image/png;base64,{image}\"/>\n{outline}\n\
             <rect {size} fill=\"none\" stroke=\"#999\"/>\n</g>\n",
            frame.time
        );
    }
    Ok(out + &legend(below, scale) + "</svg>\n")
}

/// The largest value, rounded up to a half; at least the height of the incident wave.
fn scale(field: &Field) -> f64 {
    let values = field.frames.iter().flat_map(|frame| &frame.values);
    (2.0 * values.fold(1.0, |largest, value| value.abs().max(largest)) - 0.05).ceil() / 2.0
}

/// The boundary. An obstacle is filled.
fn outline(field: &Field, pixel: f64) -> String {
    let (zoom, [left, top]) = (pixel / field.spacing, field.corner);
    let mut path = String::new();
    for vertices in field.polygon.loops() {
        let place = |[x, y]: &[f64; 2]| format!("{:.1} {:.1}", zoom * (x - left), zoom * (top - y));
        path += &format!("M{}Z", vertices.iter().map(place).collect::<Vec<_>>().join("L"));
    }
    let fill = if field.side == Side::Exterior { "#bbb" } else { "none" };
    format!("<path d=\"{path}\" fill=\"{fill}\" stroke=\"#222\" stroke-width=\"1.8\"/>")
}

fn legend(top: f64, scale: f64) -> String {
    let stop = |(i, [r, g, b]): (usize, &[u8; 3])| {
        let offset = i as f64 / (COLOURS.len() - 1) as f64;
        format!("<stop offset=\"{offset}\" stop-color=\"#{r:02x}{g:02x}{b:02x}\"/>")
    };
    let stops: String = COLOURS.iter().enumerate().map(stop).collect();
    let middle = FRAME / 2.0;
    format!(
        "<g transform=\"translate({GAP} {top:.1})\">\n\
         <linearGradient id=\"wave\">{stops}</linearGradient>\n\
         <rect width=\"{FRAME}\" height=\"12\" fill=\"url(#wave)\" stroke=\"#999\"/>\n\
         <text y=\"30\">−{scale}</text>\
         <text x=\"{middle}\" y=\"30\" text-anchor=\"middle\">0</text>\
         <text x=\"{FRAME}\" y=\"30\" text-anchor=\"end\">{scale}</text>\n</g>\n"
    )
}

fn colour(level: u8) -> [u8; 3] {
    let position = f64::from(level) / f64::from(2 * LEVELS) * (COLOURS.len() - 1) as f64;
    let below = (position as usize).min(COLOURS.len() - 2);
    let (from, to, part) = (COLOURS[below], COLOURS[below + 1], position - below as f64);
    [0, 1, 2].map(|c| (f64::from(from[c]) * (1.0 - part) + f64::from(to[c]) * part).round() as u8)
}

fn png(field: &Field, frame: &Frame, scale: f64) -> Result<Vec<u8>> {
    let level =
        |value: &f64| (((value / scale).clamp(-1.0, 1.0) + 1.0) * f64::from(LEVELS)).round();
    let levels: Vec<u8> = frame.values.iter().map(|value| level(value) as u8).collect();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, field.columns as u32, field.rows as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette((0..=2 * LEVELS).flat_map(colour).collect::<Vec<_>>());
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(&levels)?;
        writer.finish()
    });
    written.map_err(|cause| Error::new(ErrorKind::Invalid, format!("no picture: {cause}")))?;
    Ok(bytes)
}

fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let mut text = String::new();
    for chunk in bytes.chunks(3) {
        let word =
            (0..3).fold(0, |word, i| word << 8 | chunk.get(i).map_or(0, |&b| usize::from(b)));
        let digit = |i: usize| char::from(DIGITS[word >> (18 - 6 * i) & 63]);
        text.extend((0..4).map(|i| if i <= chunk.len() { digit(i) } else { '=' }));
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn base64_meets_the_vectors_of_rfc_4648() {
        let encoded = ["", "f", "fo", "foo", "foobar"].map(|text| super::base64(text.as_bytes()));
        assert_eq!(encoded, ["", "Zg==", "Zm8=", "Zm9v", "Zm9vYmFy"]);
    }
}
