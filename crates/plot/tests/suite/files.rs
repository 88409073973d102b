//! The formats.

use std::io::Cursor;

use limiar_plot::*;

use crate::samples;

/// The width and the RGB bytes of a PNG file.
pub fn decoded(file: &[u8]) -> (usize, Vec<u8>) {
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    assert_eq!(frame.color_type, png::ColorType::Rgb);
    (frame.width as usize, pixels)
}

#[test]
fn a_pdf_has_its_true_size_and_its_fonts() {
    let file = samples::series().draw().encode(Format::Pdf).unwrap();
    assert_eq!(file, samples::series().draw().encode(Format::Pdf).unwrap());
    let text = String::from_utf8_lossy(&file);
    let page = text.split("/MediaBox").nth(1).unwrap();
    let width: f64 = page.split_whitespace().nth(2).unwrap().parse().unwrap();
    assert!((width / 72.0 * 25.4 - 89.0).abs() < 0.01);
    assert!(text.contains("/FontFile2") && text.contains("/ToUnicode"));
}

#[test]
fn text_has_the_widths_of_arial_and_every_sign_that_labels_use() {
    let signs = Label::math("α β γ δ λ μ ρ σ ω Δt R_{0} m⁻² − × ≈ ∞ ≤ ± ° … é ã Ж");
    let panel = Panel::new("Hamburgefonstiv", signs).with(Line::new([-1.0, 1.0], [0.0, 1e-9]));
    let drawing = Figure::new([panel.clone(), panel]).draw();
    let file = drawing.encode(Format::Pdf).unwrap();
    let text = String::from_utf8_lossy(&file);
    let fonts: Vec<&str> = text
        .split("/BaseFont")
        .skip(1)
        .map(|rest| &rest[..24])
        .collect();
    assert!(
        !fonts.is_empty() && fonts.iter().all(|font| font.contains("LiberationSans")),
        "{fonts:?}"
    );
    assert_eq!(drawing.missing_characters(), []);
    // In Arial and Helvetica its letters advance by 7.558 ems in all, a little more than their ink.
    let texts = crate::texts(&drawing).0;
    let (_, ink) = texts
        .iter()
        .find(|text| text.0 == "Hamburgefonstiv")
        .unwrap();
    let ems = ink.width() * 72.0 / 96.0 / 7.0;
    assert!((7.4..7.558).contains(&ems), "{ems}");
}

#[test]
fn the_widths_that_plos_allows_have_the_pixels_that_it_asks_for() {
    let (least, most) = Preset::Plos.widths()[0];
    for (width, pixels) in [(least, 789), (most, 2250)] {
        let mut figure = Figure::from(Panel::new("x", "y")).preset(Preset::Plos);
        (figure.width, figure.height) = (Some(width), Some(30.0));
        assert_eq!(
            decoded(&figure.draw().encode(Format::Png).unwrap()).0,
            pixels
        );
    }
}

#[test]
fn a_tiff_holds_the_pixels_of_the_png() {
    let drawing = samples::series().draw();
    let (width, pixels) = decoded(&drawing.encode(Format::Png).unwrap());
    assert_eq!(width, 1051);
    let file = drawing.encode(Format::Tiff).unwrap();
    let long = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize;
    let field = |tag: usize| {
        let mut fields = (0..long(long(4)) & 0xffff).map(|nth| long(4) + 2 + 12 * nth);
        long(fields.find(|&at| long(at) & 0xffff == tag).unwrap() + 8)
    };
    assert_eq!(
        [
            field(256),
            field(259),
            field(262),
            field(277),
            long(field(282))
        ],
        [width, 5, 2, 3, 300]
    );
    let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
    assert!(decoder.decode(&file[field(273)..][..field(279)]).unwrap() == pixels);
}

#[test]
fn an_animation_keeps_one_colour_scale() {
    let frame = |top: f64| Figure::from(Panel::lattice().with(Heatmap::lattice(1, 2, [0.0, top])));
    let file = animate(vec![frame(1.0), frame(2.0), frame(4.0)], 5).unwrap();
    let mut reader = png::Decoder::new(Cursor::new(&file)).read_info().unwrap();
    assert_eq!(reader.info().animation_control.unwrap().num_frames, 3);
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let greens = [(); 3].map(|()| {
        let frame = reader.next_frame(&mut pixels).unwrap();
        pixels[frame.height as usize / 2 * frame.line_size + 3 * (frame.width as usize * 2 / 3) + 1]
    });
    assert!(greens[0] < greens[1] && greens[1] < greens[2], "{greens:?}");
    assert!(animate(Vec::new(), 5).is_err());
}
