//! Figures in sequence, as an animated PNG.

use rayon::prelude::*;

use crate::draw::Extent;
use crate::encode::{Error, Pixels};
use crate::figure::{Figure, Panel};
use crate::layer::Heatmap;

/// The resolution, which is for screens.
const DPI: f64 = 150.0;
/// The frames that are rendered at a time, so that memory does not grow with the length.
const BATCH: usize = 16;

/// An animated PNG file (APNG) that shows `frames` in a loop, so many a second.
///
/// Every frame has the size of the first, and each heat map keeps one colour scale throughout.
pub fn animate(mut frames: Vec<Figure>, per_second: u16) -> Result<Vec<u8>, Error> {
    fix_colour_scales(&mut frames);
    let opening = frames.first().ok_or(Error::new("it has no frames"))?;
    let (width, height) = opening.draw().size();
    for frame in &mut frames {
        (frame.width, frame.height) = (Some(width), Some(height));
    }
    let render = |frame: &Figure| frame.draw().pixels((width / 25.4 * DPI) as u32);
    let first = render(&frames[0])?;

    let mut bytes = Vec::new();
    let mut encoder = first.encoder(&mut bytes);
    encoder
        .set_animated(frames.len() as u32, 0)
        .map_err(Error::new)?;
    encoder
        .set_frame_delay(1, per_second.max(1))
        .map_err(Error::new)?;
    let mut writer = encoder.write_header().map_err(Error::new)?;
    writer.write_image_data(&first.rgb).map_err(Error::new)?;
    for batch in frames[1..].chunks(BATCH) {
        let rendered: Result<Vec<Pixels>, Error> = batch.par_iter().map(render).collect();
        for mut pixels in rendered? {
            pixels.rgb.resize(first.rgb.len(), u8::MAX);
            writer.write_image_data(&pixels.rgb).map_err(Error::new)?;
        }
    }
    writer.finish().map_err(Error::new)?;
    Ok(bytes)
}

fn heatmaps(frame: &mut Figure) -> impl Iterator<Item = &mut Heatmap> {
    frame.panels.iter_mut().filter_map(Panel::heatmap_mut)
}

fn fix_colour_scales(frames: &mut [Figure]) {
    let mut extents: Vec<Extent> = Vec::new();
    for (nth, map) in frames
        .iter_mut()
        .flat_map(|frame| heatmaps(frame).enumerate())
    {
        match extents.get_mut(nth) {
            Some(extent) => extent.join(Extent::of_colours(map)),
            None => extents.push(Extent::of_colours(map)),
        }
    }
    for (map, extent) in frames
        .iter_mut()
        .flat_map(|frame| heatmaps(frame).zip(&extents))
    {
        if let Some((low, high)) = extent.ends() {
            map.scale.min.get_or_insert(low);
            map.scale.max.get_or_insert(high);
        }
    }
}
