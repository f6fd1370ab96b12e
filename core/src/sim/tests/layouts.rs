//! The Rust records against naga's view of the WGSL structs of the same name.

use crate::shaders::EMBEDDED;

#[test]
fn every_record_has_the_layout_of_its_wgsl_struct() {
    let layouts = [
        crate::sim::records::LAYOUTS,
        crate::render::names::LAYOUTS,
        &crate::models::tests::layouts(),
        #[cfg(feature = "viewer")]
        crate::viewer::LAYOUTS,
    ];
    for (name, fields) in layouts.concat() {
        let name = name.trim_end_matches("Record");
        let opening = format!("struct {name} {{");
        let (_, file) = EMBEDDED
            .iter()
            .find(|(_, file)| file.contains(&opening))
            .unwrap_or_else(|| panic!("no shader declares {name}"));
        let declaration = &file[file.find(&opening).unwrap()..];
        let module =
            naga::front::wgsl::parse_str(&declaration[..declaration.find("\n}").unwrap() + 2])
                .unwrap();
        let Some((_, naga::Type { inner: naga::TypeInner::Struct { members, .. }, .. })) =
            module.types.iter().last()
        else {
            panic!("{name}")
        };
        // A record of `plans` is read word by word, without the padding of a bound struct.
        let is_packed = file.contains(&format!("#record {name}\n"));
        let mut end = 0;
        let offset = |member: &naga::StructMember| {
            let packed = end;
            end += module.types[member.ty].inner.size(module.to_ctx());
            (member.name.clone().unwrap(), if is_packed { packed } else { member.offset } as usize)
        };
        let expected: Vec<_> =
            fields.iter().map(|&(field, offset)| (field.to_owned(), offset)).collect();
        assert_eq!(members.iter().map(offset).collect::<Vec<_>>(), expected, "{name}");
    }
}
