//! The numbers of a TIFF, from its strips or tiles.

use std::io::{Read, Seek};

use tiff::ColorType;
use tiff::decoder::{ChunkType, DecodingResult};
use tiff::tags::Tag;

use super::tiff_file::{TiffFile, damaged};
use crate::files::room::check_memory;

/// Samples of the tiles that may lie east of the image, beyond as many as it has.
const MOST_PADDING: u64 = 1 << 24;

/// A strip or a tile, less its padding.
struct Chunk {
    number: u32,
    /// The place of its first sample in the image.
    start: usize,
    width: usize,
    height: usize,
    /// A sparse file leaves out those that have no data.
    is_stored: bool,
}

/// Fails unless the present image is one band that can be held. Returns the bits of a sample.
pub(super) fn check(file: &mut TiffFile<impl Read + Seek>) -> Result<u8, String> {
    let Ok(ColorType::Gray(bits)) = file.decoder.colortype() else {
        return Err("is a picture, or has several bands; terrain is one band of heights".to_owned());
    };
    let [rows, columns] = file.size()?.map(|count| count as u64);
    // A tile is decoded at its full width, however little of it is in the image.
    let (width, height) = file.decoder.chunk_dimensions();
    if u64::from(width) * rows > 2 * columns * rows + MOST_PADDING {
        return Err(format!(
            "is a damaged TIFF: it has tiles of {width} x {height} samples, for {columns} x {rows} in all"
        ));
    }
    Ok(bits)
}

/// Row by row, with NaN where a chunk is left out or a mask hides it.
pub(super) fn read(mut file: TiffFile<impl Read + Seek>) -> Result<Vec<f32>, String> {
    let mask = file.find_mask()?;
    let bits = usize::from(check(&mut file)?);
    let [rows, columns] = file.size()?;
    let parts = chunks(&mut file)?;
    let mask_parts =
        mask.map(|mask| file.go_to(mask).and_then(|()| chunks(&mut file))).transpose()?;
    file.go_to(0)?;
    let mut file = file.with_wide_limits();

    let mut decode = |part: &Chunk| floats(file.decoder.read_chunk(part.number).map_err(damaged)?);
    // Other numbers than those of 32 bits are held twice while they are converted.
    let bytes_to_decode = if bits == 32 { 4 } else { 4 + bits / 8 };
    let largest = parts.first().map_or(0, |part| part.width * part.height);
    let mut samples = match &parts[..] {
        [whole] if whole.is_stored => {
            check_memory(largest * bytes_to_decode)?;
            decode(whole)?
        }
        _ => {
            check_memory(4 * rows * columns + largest * bytes_to_decode)?;
            let mut samples = vec![f32::NAN; rows * columns];
            for part in parts.iter().filter(|part| part.is_stored) {
                let values = decode(part)?;
                let lines = samples[part.start..].chunks_mut(columns);
                for (line, values) in lines.zip(values.chunks_exact(part.width)) {
                    line[..part.width].copy_from_slice(values);
                }
            }
            samples
        }
    };
    if let Some((mask, parts)) = mask.zip(mask_parts) {
        file.go_to(mask)?;
        hide(&mut file, &parts, &mut samples)?;
    }
    Ok(samples)
}

/// Makes voids of the samples under the zeros of the present image.
fn hide(
    file: &mut TiffFile<impl Read + Seek>,
    parts: &[Chunk],
    samples: &mut [f32],
) -> Result<(), String> {
    let odd = || "is a damaged TIFF: its mask has neither 1 nor 8 bits to a sample".to_owned();
    let bits =
        usize::from(Some(check(file)?).filter(|bits| matches!(bits, 1 | 8)).ok_or_else(odd)?);
    let [_, columns] = file.size()?;
    for part in parts {
        let stride = (part.width * bits).div_ceil(8);
        check_memory(stride * part.height)?;
        let stored = part.is_stored.then(|| file.decoder.read_chunk(part.number));
        let flags = match stored.transpose().map_err(damaged)? {
            Some(DecodingResult::U8(flags)) => flags,
            Some(_) => return Err(odd()),
            None => vec![0; stride * part.height],
        };
        for (line, flags) in
            samples[part.start..].chunks_mut(columns).zip(flags.chunks_exact(stride))
        {
            for (column, sample) in line[..part.width].iter_mut().enumerate() {
                let flag = if bits == 1 {
                    flags[column / 8] & (0x80 >> (column % 8))
                } else {
                    flags[column]
                };
                *sample = if flag == 0 { f32::NAN } else { *sample };
            }
        }
    }
    Ok(())
}

fn chunks(file: &mut TiffFile<impl Read + Seek>) -> Result<Vec<Chunk>, String> {
    let [rows, columns] = file.size()?;
    let (width, height) = file.decoder.chunk_dimensions();
    let [width, height] = [width, height].map(|count| count.max(1) as usize);
    let lengths: Vec<u64> = file.whole_numbers(match file.decoder.get_chunk_type() {
        ChunkType::Strip => Tag::StripByteCounts,
        ChunkType::Tile => Tag::TileByteCounts,
    })?;
    let across = columns.div_ceil(width);
    let lengths = (lengths.get(..across * rows.div_ceil(height)))
        .ok_or("is a damaged TIFF: it lacks some of its strips or tiles")?;
    let chunk = |(number, &length): (usize, &u64)| {
        let [top, left] = [number / across * height, number % across * width];
        Chunk {
            number: number as u32,
            start: top * columns + left,
            width: width.min(columns - left),
            height: height.min(rows - top),
            is_stored: length > 0,
        }
    };
    Ok(lengths.iter().enumerate().map(chunk).collect())
}

fn floats(decoded: DecodingResult) -> Result<Vec<f32>, String> {
    fn each<T>(values: Vec<T>, convert: impl Fn(T) -> f32) -> Vec<f32> {
        values.into_iter().map(convert).collect()
    }
    Ok(match decoded {
        DecodingResult::F32(values) => values,
        DecodingResult::F64(values) => each(values, |value| value as f32),
        DecodingResult::I16(values) => each(values, f32::from),
        DecodingResult::U16(values) => each(values, f32::from),
        DecodingResult::I32(values) => each(values, |value| value as f32),
        DecodingResult::U32(values) => each(values, |value| value as f32),
        _ => return Err("holds shades, or numbers of an odd size; heights are whole numbers of 16 or 32 bits, or reals of 32 or 64".to_owned()),
    })
}
