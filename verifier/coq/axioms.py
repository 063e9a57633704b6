"""What the theorem may assume: the axioms of Coq's standard library that are listed here.

They are those of the real numbers, and those of primitive integers, floats and arrays. Coq prints
the primitives themselves among the axioms too. Rocq 9 moved some of them to new modules, so these
have two names.
"""


def in_modules(modules: list[str], names: str) -> set[str]:
    return {f"{module}.{name}" for module in modules for name in names.split()}


REALS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}
INTEGERS = in_modules(
    ["PrimInt63"],
    """int lsl lsr land lor lxor asr add sub mul mulc div mod divs mods eqb ltb leb ltsb lesb addc
    addcarryc subc subcarryc diveucl diveucl_21 addmuldiv compare compares head0 tail0""",
)
UNSIGNED_LAWS = in_modules(
    ["Uint63", "Uint63Axioms"],
    """of_to_Z lsl_spec lsr_spec land_spec lor_spec lxor_spec add_spec sub_spec mul_spec mulc_spec
    div_spec mod_spec eqb_correct eqb_refl ltb_spec leb_spec compare_def_spec head0_spec tail0_spec
    addc_def_spec addcarryc_def_spec subc_def_spec subcarryc_def_spec diveucl_def_spec
    diveucl_21_spec addmuldiv_def_spec""",
)
SIGNED_LAWS = in_modules(
    ["Sint63", "Sint63Axioms"], "asr_spec div_spec mod_spec ltb_spec leb_spec compare_spec"
)
FLOATS = in_modules(
    ["PrimFloat"],
    """float classify abs sqrt opp eqb ltb leb compare Leibniz.eqb mul add sub div of_uint63
    normfr_mantissa frshiftexp ldshiftexp next_up next_down""",
)
FLOAT_LAWS = in_modules(
    ["FloatAxioms"],
    """Prim2SF_valid SF2Prim_Prim2SF Prim2SF_SF2Prim opp_spec abs_spec eqb_spec ltb_spec leb_spec
    compare_spec Leibniz.eqb_spec classify_spec mul_spec add_spec sub_spec div_spec sqrt_spec
    of_uint63_spec normfr_mantissa_spec frshiftexp_spec ldshiftexp_spec next_up_spec
    next_down_spec""",
)
ARRAYS = in_modules(["PArray", "PrimArray"], "array make get default set length copy max_length")
ARRAY_LAWS = in_modules(
    ["PArray", "ArrayAxioms"],
    """get_out_of_bounds get_set_same get_set_other default_set get_make leb_length length_make
    length_set get_copy length_copy array_ext""",
)
STANDARD_AXIOMS = (
    REALS | INTEGERS | UNSIGNED_LAWS | SIGNED_LAWS | FLOATS | FLOAT_LAWS | ARRAYS | ARRAY_LAWS
)


def foreign_assumptions(printed: str) -> list[str]:
    """The names that are not listed here, out of what `Print Assumptions` printed.

    Each assumption opens a line, and the rest of its type is indented.
    """
    lines = printed.partition("Axioms:\n")[2].splitlines()
    if not lines:
        return ["(Coq printed no list of axioms)"]
    names = [line.split()[0] for line in lines if line[:1].strip()]
    return [name for name in names if name not in STANDARD_AXIOMS]
