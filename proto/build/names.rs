//! Gives the types in a parsed `.proto` file their full names, which is all that a file with no imports still lacks.
//!
//! The compiler `protox` does this too, but takes longer to build. A test checks that it gives the same descriptors.

use std::collections::HashMap;

use heck::ToLowerCamelCase;
use prost_types::field_descriptor_proto::Type;
use prost_types::{DescriptorProto, EnumDescriptorProto, FileDescriptorProto};

/// Fails if a name is that of no type.
pub fn resolve(file: &mut FileDescriptorProto) -> Result<(), String> {
    let (package, mut types) = (format!(".{}", file.package()), Types::default());
    types.declare(&package, &file.message_type, &file.enum_type);
    for method in file.service.iter_mut().flat_map(|service| &mut service.method) {
        for name in [&mut method.input_type, &mut method.output_type].into_iter().flatten() {
            types.qualify(&package, name)?;
        }
    }
    file.message_type.iter_mut().try_for_each(|message| types.resolve_fields(&package, message))
}

/// Whether each full name is that of a message or of an enum.
#[derive(Default)]
struct Types(HashMap<String, Type>);

impl Types {
    fn declare(&mut self, scope: &str, messages: &[DescriptorProto], enums: &[EnumDescriptorProto]) {
        self.0.extend(enums.iter().map(|declared| (format!("{scope}.{}", declared.name()), Type::Enum)));
        for message in messages {
            let name = format!("{scope}.{}", message.name());
            self.declare(&name, &message.nested_type, &message.enum_type);
            self.0.insert(name, Type::Message);
        }
    }

    fn resolve_fields(&self, scope: &str, message: &mut DescriptorProto) -> Result<(), String> {
        let scope = format!("{scope}.{}", message.name());
        for field in &mut message.field {
            field.json_name = field.json_name.take().or(Some(field.name().to_lower_camel_case()));
            if let Some(name) = &mut field.type_name {
                field.r#type = Some(self.qualify(&scope, name)?.into());
            }
        }
        message.nested_type.iter_mut().try_for_each(|nested| self.resolve_fields(&scope, nested))
    }

    /// Looks for `name` in `scope`, and then in each scope around it.
    fn qualify(&self, scope: &str, name: &mut String) -> Result<Type, String> {
        let mut scopes = std::iter::successors(Some(scope), |scope| Some(scope.rsplit_once('.')?.0));
        let found = scopes.find_map(|scope| self.0.get_key_value(&format!("{scope}.{name}")));
        let (full_name, &kind) = found.ok_or_else(|| format!("{scope} uses the unknown type {name}"))?;
        name.clone_from(full_name);
        Ok(kind)
    }
}
