"""Command files for the synthetic database."""

from pathlib import Path

from termcore.api.sources import translate_command_file

LIST_2002 = """phi pfimp fpexp fqexp xcap xlnd nhou atot aprim alab_o acap alnd bint_scd atradmar_cs
    delPTXRATE finv1 invslack fgovtot fgov_s xhoutot houslack flab_io flab_iod labslack"""
LIST_2013 = """phi pfimp fpexp fpexp_d natfpexp fqexp fqexp_d natfqexp xcap capslack xlnd nhou atot
    acap alnd bprim bprim_d bprimnat blab blab_d blabnat bint_scd atrad atradmar srctwist delPTXRATE
    tuser_su tuser_ud tuser_sud finv1 invslack fgov fgov_s fgovtot fgovgen xhouhtot houslack
    flabsupA flabsup_id flab_id flab_io flab_iod delUnity delfwage_o emptrend frnorm frnorm_id
    gtrend"""


def command_file(body, exogenous=LIST_2002, name="run.cmf"):
    """The body starts on line 2."""
    listed = " ".join(exogenous.split())
    start = f"file INFILE = data.har; exogenous {listed}; rest endogenous;"
    Path(name).write_text(f"{start}\n{body}\n", "utf-8")
    return Path(name).resolve()


def scenario_of(body, exogenous=LIST_2002, *arguments):
    return translate_command_file(command_file(body, exogenous), arguments, None, None, {}).scenario


def shocks_of(body):
    return dict(scenario_of(body).each_shock())
