//! A baseline TIFF 6.0 file: RGB in one LZW strip.

use weezl::BitOrder;
use weezl::encode::Encoder;

use super::{Error, Pixels};

/// The types of a field's values.
const SHORT: u16 = 3;
const LONG: u16 = 4;
const RATIONAL: u16 = 5;

/// Where the values that do not fit in a field are, after the header.
const BITS_AT: u32 = 8;
const RESOLUTION_AT: u32 = 14;
const STRIP_AT: u32 = 22;

pub(super) fn encode(pixels: &Pixels, dpi: u32) -> Result<Vec<u8>, Error> {
    let strip = Encoder::with_tiff_size_switch(BitOrder::Msb, 8)
        .encode(&pixels.rgb)
        .map_err(Error::new)?;
    let length = u32::try_from(strip.len()).map_err(Error::new)?;
    let directory_at = (STRIP_AT + length).next_multiple_of(2);
    let fields: [(u16, u16, u32, u32); 13] = [
        (256, LONG, 1, pixels.width),
        (257, LONG, 1, pixels.height),
        (258, SHORT, 3, BITS_AT),
        (259, SHORT, 1, 5), // compression: LZW
        (262, SHORT, 1, 2), // colours: RGB
        (273, LONG, 1, STRIP_AT),
        (277, SHORT, 1, 3),            // samples per pixel
        (278, LONG, 1, pixels.height), // rows per strip
        (279, LONG, 1, length),
        (282, RATIONAL, 1, RESOLUTION_AT),
        (283, RATIONAL, 1, RESOLUTION_AT),
        (284, SHORT, 1, 1), // samples interleaved
        (296, SHORT, 1, 2), // resolution per inch
    ];

    let mut file = b"II\x2a\0".to_vec();
    file.extend(directory_at.to_le_bytes());
    file.extend([8u16; 3].map(u16::to_le_bytes).concat());
    file.extend([dpi, 1].map(u32::to_le_bytes).concat());
    file.extend(strip);
    file.resize(directory_at as usize, 0);
    file.extend((fields.len() as u16).to_le_bytes());
    for (tag, kind, count, value) in fields {
        file.extend([tag, kind].map(u16::to_le_bytes).concat());
        file.extend([count, value].map(u32::to_le_bytes).concat());
    }
    file.extend(0u32.to_le_bytes());
    Ok(file)
}
