//! The prims that do not move: the scenery, the doors, the groups' bodies, and their materials.

use std::io::{self, Write};

use glam::{DVec2, DVec3};

use super::syntax::{Quoted, integer, prim_name, tuple, write_list};
use crate::{
    Scenario,
    render::{
        export::{self, Triangle},
        look::{Rgb, group_colour},
    },
};

const BINDS_A_MATERIAL: &str = r#"prepend apiSchemas = ["MaterialBindingAPI"]"#;

/// USD's colours are linear.
fn linear(colour: Rgb) -> [f64; 3] {
    colour.map(|channel| match f64::from(channel) / 255.0 {
        dark if dark <= 0.04045 => dark / 12.92,
        light => ((light + 0.055) / 1.055).powf(2.4),
    })
}

/// One that shows the colours of a mesh's faces, and one for each colour that a group has.
pub fn write_materials(out: &mut impl Write, scenario: &Scenario) -> io::Result<()> {
    let painted = (
        "Painted".to_owned(),
        "color3f inputs:diffuseColor.connect = </throng/Materials/Painted/Colour.outputs:result>"
            .to_owned(),
        r#"
            def Shader "Colour"
            {
                uniform token info:id = "UsdPrimvarReader_float3"
                string inputs:varname = "displayColor"
                float3 outputs:result
            }"#,
    );
    let plain = group_colours(scenario).into_iter().enumerate().map(|(index, colour)| {
        let [red, green, blue] = linear(colour);
        (
            format!("Colour_{index}"),
            format!("color3f inputs:diffuseColor = ({red:.4}, {green:.4}, {blue:.4})"),
            "",
        )
    });
    writeln!(out, "    def Scope \"Materials\"\n    {{")?;
    for (name, colour, more) in [painted].into_iter().chain(plain) {
        writeln!(
            out,
            r#"        def Material "{name}"
        {{
            token outputs:surface.connect = </throng/Materials/{name}/Surface.outputs:surface>
            def Shader "Surface"
            {{
                uniform token info:id = "UsdPreviewSurface"
                {colour}
                float inputs:roughness = 0.8
                token outputs:surface
            }}{more}
        }}"#
        )?;
    }
    writeln!(out, "    }}\n")
}

/// `offset` leads from the plan to the stage's points. A door is invisible while it is open.
pub fn write_scenery(
    out: &mut impl Write,
    scenario: &Scenario,
    offset: DVec2,
    fps: f64,
    only: Option<usize>,
) -> io::Result<()> {
    let world = &scenario.world;
    let mut mesh = |name: &str, shown_as: &str, mut triangles: Vec<Triangle>, more: &str| {
        triangles.retain(|triangle| only.is_none_or(|only| only == triangle.chart));
        if triangles.is_empty() {
            return Ok(());
        }
        let shown_as = Quoted(shown_as);
        writeln!(
            out,
            "    def Mesh \"{name}\" ({BINDS_A_MATERIAL}; displayName = {shown_as})\n    {{"
        )?;
        let corners = triangles.iter().flat_map(|triangle| triangle.corners);
        let corners: Vec<_> = corners.map(|corner| corner + offset.extend(0.0)).collect();
        write_triangles(out, &corners, 0..corners.len())?;
        write!(out, "        color3f[] primvars:displayColor = ")?;
        write_list(out, &triangles, |text, triangle| tuple(text, linear(triangle.colour)))?;
        writeln!(out, " (interpolation = \"uniform\")\n        uniform bool doubleSided = true")?;
        writeln!(out, "        rel material:binding = </throng/Materials/Painted>{more}\n    }}\n")
    };
    for (name, triangles) in export::scenery(world) {
        mesh(name, name, triangles, "")?;
    }
    for (index, door) in scenario.doors.iter().enumerate() {
        let sample = |&(time, is_open): &(f64, bool)| {
            format!("{}: \"{}\"", time * fps, if is_open { "invisible" } else { "inherited" })
        };
        let first = door
            .changes
            .first()
            .is_none_or(|&(time, _)| time > 0.0)
            .then_some((0.0, door.starts_open));
        let samples: Vec<_> = first.iter().chain(&door.changes[..]).map(sample).collect();
        let visibility =
            format!("\n        token visibility.timeSamples = {{ {} }}", samples.join(", "));
        mesh(
            &prim_name("door", index, &door.name),
            &door.name,
            export::door(door, world),
            &visibility,
        )?;
    }
    Ok(())
}

/// A prototype for each group, since Blender reads no colours of single instances. They share one mesh.
pub fn write_prototypes(out: &mut impl Write, scenario: &Scenario) -> io::Result<()> {
    let names: Vec<_> = scenario
        .groups()
        .enumerate()
        .map(|(index, name)| prim_name("group", index, name))
        .collect();
    write!(out, "        rel prototypes = ")?;
    write_list(out, &names, |text, name| {
        text.extend(format!("</throng/Crowd/Prototypes/{name}>").bytes())
    })?;
    writeln!(out, "\n\n        class Mesh \"Body\"\n        {{")?;
    let (corners, indices) = export::body(scenario);
    write_triangles(out, &corners, indices.into_iter().map(usize::from))?;
    writeln!(out, "        }}\n\n        def Scope \"Prototypes\"\n        {{")?;
    let colours = group_colours(scenario);
    for (index, (name, shown_as)) in names.iter().zip(scenario.groups()).enumerate() {
        let (own, shown_as) = (group_colour(scenario, index), Quoted(shown_as));
        let colour = colours.iter().position(|&other| other == own).unwrap_or(0);
        let [red, green, blue] = linear(own);
        writeln!(
            out,
            r#"            def Mesh "{name}" ({BINDS_A_MATERIAL}; inherits = </throng/Crowd/Body>; displayName = {shown_as})
            {{
                color3f[] primvars:displayColor = [({red:.4}, {green:.4}, {blue:.4})]
                rel material:binding = </throng/Materials/Colour_{colour}>
            }}"#
        )?;
    }
    writeln!(out, "        }}")
}

fn write_triangles(
    out: &mut impl Write,
    corners: &[DVec3],
    indices: impl ExactSizeIterator<Item = usize>,
) -> io::Result<()> {
    let point = |text: &mut Vec<u8>, corner: &DVec3| tuple(text, corner.to_array());
    let extent = [DVec3::min, DVec3::max]
        .map(|pick| corners.iter().copied().reduce(pick).unwrap_or_default());
    write!(out, "        uniform token subdivisionScheme = \"none\"\n        float3[] extent = ")?;
    write_list(out, &extent, point)?;
    write!(out, "\n        point3f[] points = ")?;
    write_list(out, corners, point)?;
    write!(out, "\n        int[] faceVertexCounts = ")?;
    write_list(out, std::iter::repeat_n(3, indices.len() / 3), integer)?;
    write!(out, "\n        int[] faceVertexIndices = ")?;
    write_list(out, indices, integer)?;
    writeln!(out)
}

/// Each once, in the order of the groups. There is a material for each.
fn group_colours(scenario: &Scenario) -> Vec<Rgb> {
    let mut seen = std::collections::HashSet::new();
    let all = (0..scenario.groups.len()).map(|group| group_colour(scenario, group));
    all.filter(|&colour| seen.insert(colour)).collect()
}
