//! A TIFF's tags and images, with errors in our words.

use std::io::{self, Read, Seek, SeekFrom};

use tiff::TiffError;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::{ByteOrder, Tag};

/// Values of the photometric tag.
const WHITE_IS_ZERO: u16 = 0;
const BLACK_IS_ZERO: u8 = 1;
const MASK: u16 = 4;
/// The type of subfile that masks the main image.
const MASK_SUBFILE: u32 = 4;
/// A mask comes second, or after the overviews.
const MOST_IMAGES: usize = 32;

pub(super) struct TiffFile<R: Read + Seek> {
    pub(super) decoder: Decoder<Patched<R>>,
    is_big: bool,
}

impl<R: Read + Seek> TiffFile<R> {
    /// At its first image.
    pub(super) fn open(source: R) -> Result<Self, String> {
        let mut decoder =
            Decoder::new(Patched { source, place: 0, patch: None }).map_err(damaged)?;
        let version = decoder.goto_offset(2).and_then(|()| decoder.read_short());
        let is_big = version.map_err(|error| damaged(error.into()))? == 43;
        let mut file = Self { decoder, is_big };
        file.take_as_numbers(0).map_err(damaged)?;
        Ok(file)
    }

    /// Rows and columns.
    pub(super) fn size(&mut self) -> Result<[usize; 2], String> {
        let (columns, rows) = self.decoder.dimensions().map_err(damaged)?;
        Ok([rows as usize, columns as usize])
    }

    pub(super) fn numbers(&mut self, tag: Tag) -> Result<Vec<f64>, String> {
        let value = self.decoder.find_tag(tag).map_err(damaged)?;
        value.map_or(Ok(Vec::new()), |value| value.into_f64_vec().map_err(damaged))
    }

    pub(super) fn whole_numbers<T: TryFrom<u64>>(&mut self, tag: Tag) -> Result<Vec<T>, String> {
        Ok(self.decoder.find_tag_unsigned_vec(tag).map_err(damaged)?.unwrap_or_default())
    }

    pub(super) fn text(&mut self, tag: Tag) -> Result<String, String> {
        let value = self.decoder.find_tag(tag).map_err(damaged)?;
        value.map_or(Ok(String::new()), |value| value.into_string().map_err(damaged))
    }

    /// The number of the image that masks the first, if there is one. It comes back to the first.
    pub(super) fn find_mask(&mut self) -> Result<Option<usize>, String> {
        let size = self.size()?;
        let mut mask = None;
        for image in 1..MOST_IMAGES {
            if !self.decoder.more_images() || self.decoder.next_image().is_err() {
                break;
            }
            let subfile = self.whole_numbers::<u32>(Tag::NewSubfileType).unwrap_or_default();
            if subfile == [MASK_SUBFILE] && self.size()? == size {
                mask = Some(image);
                break;
            }
        }
        self.go_to(0)?;
        Ok(mask)
    }

    pub(super) fn go_to(&mut self, image: usize) -> Result<(), String> {
        self.decoder
            .seek_to_image(image)
            .and_then(|()| self.take_as_numbers(image))
            .map_err(damaged)
    }

    /// For the samples. The limits also bound what the size of a tag may claim, so they are kept till then.
    pub(super) fn with_wide_limits(self) -> Self {
        let mut limits = Limits::default();
        limits.decoding_buffer_size = 2 << 30;
        limits.intermediate_buffer_size = 1 << 30;
        Self { decoder: self.decoder.with_limits(limits), ..self }
    }

    /// The decoder would invert an image whose zero is white, and refuses a mask. So it is shown the
    /// present one, which is number `image`, with that tag changed.
    fn take_as_numbers(&mut self, image: usize) -> Result<(), TiffError> {
        let decoder = &mut self.decoder;
        let meaning = decoder.find_tag_unsigned(Tag::PhotometricInterpretation)?;
        let (Some(WHITE_IS_ZERO | MASK), Some(directory)) = (meaning, decoder.ifd_pointer()) else {
            return Ok(());
        };
        // The bytes of the count of entries, of an entry, and of what is before its value.
        let [head, entry, lead] = if self.is_big { [8, 20, 12] } else { [2, 12, 8] };
        let low_byte = u64::from(decoder.byte_order() == ByteOrder::BigEndian);
        for start in (0..u64::from(u16::MAX)).map(|place| directory.0 + head + entry * place) {
            decoder.goto_offset_u64(start)?;
            if decoder.read_short()? == Tag::PhotometricInterpretation.to_u16() {
                decoder.inner().patch = Some(start + lead + low_byte);
                break;
            }
        }
        decoder.seek_to_image(image)
    }
}

pub(super) fn damaged(error: TiffError) -> String {
    match error {
        TiffError::UnsupportedError(cause) => format!(
            "is a kind of TIFF that cannot be read ({cause}); convert it, as with `gdal_translate -co COMPRESS=DEFLATE in.tif out.tif`"
        ),
        other => format!("is a damaged TIFF: {other}"),
    }
}

/// A source in which the byte at `patch` reads as [`BLACK_IS_ZERO`].
pub(super) struct Patched<R> {
    source: R,
    place: u64,
    patch: Option<u64>,
}

impl<R: Read> Read for Patched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        let ahead = self.patch.and_then(|patch| patch.checked_sub(self.place));
        if let Some(ahead) = ahead.filter(|&ahead| ahead < count as u64) {
            buffer[ahead as usize] = BLACK_IS_ZERO;
        }
        self.place += count as u64;
        Ok(count)
    }
}

impl<R: Seek> Seek for Patched<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.place = self.source.seek(to)?;
        Ok(self.place)
    }
}
