//! Reading a map file of any format.

use super::{Format, Map, Options, check_extent, dxf, gis, image, movingai, palm, unknown};
use crate::{Result, input::Source};

impl Map {
    pub fn read(source: &Source, options: &Options) -> Result<Self> {
        let format = Format::of(source).ok_or_else(|| unknown::refusal(source))?;
        let mut map = match format {
            Format::Wkt => gis::wkt::read(source, options),
            Format::WktTable => gis::wkt::read_csv(source, options),
            Format::GeoJson => gis::geojson::read(source, options),
            Format::OsmXml | Format::OsmPbf => gis::osm::read(source, format, options),
            Format::Dxf => dxf::read(source, options),
            Format::PalmTopo | Format::PalmStatic | Format::PalmJob => {
                palm::read(source, format, options)
            }
            Format::MovingAi => movingai::read(source, options),
            Format::Png | Format::Jpeg => image::read(source, format, options),
            Format::Vadere | Format::JupedsimWeb => Err(source.error(
                "this is another simulator's scenario, and no map; `throng check FILE --toml` prints it as one of ours",
            )),
        }?;
        check_extent(map.walkable.bounds()).map_err(|cause| source.error(cause))?;
        for warning in &mut map.warnings {
            *warning = format!("{}: {warning}", source.path.display());
        }
        // A DXF file names its own encoding.
        map.warnings.extend(source.encoding_warning().filter(|_| format != Format::Dxf));
        Ok(map)
    }
}
