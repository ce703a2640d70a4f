// The names of DWARF's constants as the outline shows them. Reading needs few of them, and needs no names.
import { hex } from '../../../core/base/text';
import { consecutiveNames, type NamesByValue } from '../../../core/decode/explain';
import { DW_FORM, DW_UT } from '../constants';
import { EXTENDED_OPCODES, STANDARD_OPCODES } from '../lines/program';

/** Names a constant. One that has no name is shown by its number. */
export type Namer = (value: number) => string;

function namer(prefix: string, runs: NamesByValue): Namer {
  const names = consecutiveNames(runs);
  return (value) => `DW_${prefix}_${names[value] ?? hex(value)}`;
}

function namesOf(constants: Record<string, number>): NamesByValue {
  return Object.fromEntries(Object.entries(constants).map(([name, value]) => [value, name]));
}

export const tagName = namer('TAG', {
  0x01: 'array_type class_type entry_point enumeration_type formal_parameter',
  0x08: 'imported_declaration',
  0x0a: 'label lexical_block',
  0x0d: 'member',
  0x0f: 'pointer_type reference_type compile_unit string_type structure_type',
  0x15: `subroutine_type typedef union_type unspecified_parameters variant common_block common_inclusion inheritance
    inlined_subroutine module ptr_to_member_type set_type subrange_type with_stmt access_declaration base_type
    catch_block const_type constant enumerator file_type friend namelist namelist_item packed_type subprogram
    template_type_parameter template_value_parameter thrown_type try_block variant_part variable volatile_type
    dwarf_procedure restrict_type interface_type namespace imported_module unspecified_type partial_unit imported_unit`,
  0x3f: `condition shared_type type_unit rvalue_reference_type template_alias coarray_type generic_subrange
    dynamic_type atomic_type call_site call_site_parameter skeleton_unit immutable_type`,
  0x4106: `GNU_template_template_param GNU_template_parameter_pack GNU_formal_parameter_pack GNU_call_site
    GNU_call_site_parameter`,
  0x4200: 'APPLE_property',
});

export const attributeName = namer('AT', {
  0x01: 'sibling location name',
  0x09: 'ordering',
  0x0b: 'byte_size bit_offset bit_size',
  0x10: 'stmt_list low_pc high_pc language',
  0x15: `discr discr_value visibility import string_length common_reference comp_dir const_value containing_type
    default_value`,
  0x20: 'inline is_optional lower_bound',
  0x25: 'producer',
  0x27: 'prototyped',
  0x2a: 'return_addr',
  0x2c: 'start_scope',
  0x2e: 'bit_stride upper_bound',
  0x31: `abstract_origin accessibility address_class artificial base_types calling_convention count
    data_member_location decl_column decl_file decl_line declaration discr_list encoding external frame_base friend
    identifier_case macro_info namelist_item priority segment specification static_link type use_location
    variable_parameter virtuality vtable_elem_location allocated associated data_location byte_stride entry_pc use_UTF8
    extension ranges trampoline call_column call_file call_line description binary_scale decimal_scale small
    decimal_sign digit_count picture_string mutable threads_scaled explicit object_pointer endianity elemental pure
    recursive signature main_subprogram data_bit_offset const_expr enum_class linkage_name string_length_bit_size
    string_length_byte_size rank str_offsets_base addr_base rnglists_base`,
  0x76: `dwo_name reference rvalue_reference macros call_all_calls call_all_source_calls call_all_tail_calls
    call_return_pc call_value call_origin call_parameter call_pc call_tail_call call_target call_target_clobbered
    call_data_location call_data_value noreturn alignment export_symbols deleted defaulted loclists_base`,
  0x2007: 'MIPS_linkage_name',
  0x2107: 'GNU_vector',
  0x2110: `GNU_template_name GNU_call_site_value GNU_call_site_data_value GNU_call_site_target
    GNU_call_site_target_clobbered GNU_tail_call GNU_all_tail_call_sites GNU_all_call_sites GNU_all_source_call_sites
    GNU_macros GNU_deleted`,
  0x2130: `GNU_dwo_name GNU_dwo_id GNU_ranges_base GNU_addr_base GNU_pubnames GNU_pubtypes GNU_discriminator
    GNU_locviews GNU_entry_view`,
  0x3e00: 'LLVM_include_path LLVM_config_macros LLVM_sysroot LLVM_tag_offset',
  0x3fe1:
    'APPLE_optimized APPLE_flags APPLE_isa APPLE_block APPLE_major_runtime_vers APPLE_runtime_class APPLE_omit_frame_ptr',
  0x3fef: 'APPLE_sdk',
});

export const formName = namer('FORM', namesOf(DW_FORM));

export const unitTypeName = namer('UT', namesOf(DW_UT));
export const standardOpcodeName = namer('LNS', namesOf(STANDARD_OPCODES));
export const extendedOpcodeName = namer('LNE', namesOf(EXTENDED_OPCODES));

/** For each attribute whose values are named constants, their names. */
export const VALUE_NAMERS: Readonly<Record<string, Namer | undefined>> = {
  DW_AT_language: namer('LANG', {
    0x01: `C89 C Ada83 C_plus_plus Cobol74 Cobol85 Fortran77 Fortran90 Pascal83 Modula2 Java C99 Ada95 Fortran95 PLI
      ObjC ObjC_plus_plus UPC D Python OpenCL Go Modula3 Haskell C_plus_plus_03 C_plus_plus_11 OCaml Rust C11 Swift
      Julia Dylan C_plus_plus_14 Fortran03 Fortran08 RenderScript BLISS Kotlin Zig Crystal`,
    0x2a: 'C_plus_plus_17 C_plus_plus_20 C17',
    0x8001: 'Mips_Assembler',
  }),
  DW_AT_encoding: namer('ATE', {
    1: `address boolean complex_float float signed signed_char unsigned unsigned_char imaginary_float packed_decimal
      numeric_string edited signed_fixed unsigned_fixed decimal_float UTF UCS ASCII`,
  }),
  DW_AT_accessibility: namer('ACCESS', { 1: 'public protected private' }),
  DW_AT_virtuality: namer('VIRTUALITY', { 0: 'none virtual pure_virtual' }),
  DW_AT_inline: namer('INL', { 0: 'not_inlined inlined declared_not_inlined declared_inlined' }),
  DW_AT_calling_convention: namer('CC', { 1: 'normal program nocall pass_by_reference pass_by_value' }),
  DW_AT_defaulted: namer('DEFAULTED', { 0: 'no in_class out_of_class' }),
};
