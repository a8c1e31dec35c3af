import re
from collections import Counter

import polib
import pytest

from odoo.addons.invoice_run.tests.common import BillingCase

from devenv import project, translations

# What a translation must keep as it is: placeholders, template expressions and markup.
FIXED = re.compile(r"%\(\w+\)[sd]|%[sd%]|\{\{.*?\}\}|</?\w+|\bt-[\w-]+=\"[^\"]*\"")
FILES = [
    (addon, language)
    for addon in project.addons()
    for language in translations.LANGUAGES
    if translations.path(addon).exists()
]


def texts(entries):
    return {entry.msgid: sorted(place for place, _line in entry.occurrences) for entry in entries}


class TestTemplates(BillingCase):
    def test_the_templates_are_current(self):
        for addon in project.addons():
            path = translations.path(addon)
            self.assertEqual(
                texts(polib.pofile(path)) if path.exists() else {},
                texts(translations.template(self.env, addon)),
                f"{addon} has changed: run ./dev translate",
            )


@pytest.mark.parametrize(("addon", "language"), FILES)
def test_every_text_is_translated_and_keeps_its_placeholders(addon, language):
    entries = polib.pofile(translations.path(addon, language))
    assert "Model-translated" in entries.header
    assert texts(entries) == texts(polib.pofile(translations.path(addon)))
    assert [entry.msgid for entry in entries if not entry.msgstr] == []
    for entry in entries:
        assert Counter(FIXED.findall(entry.msgstr)) == Counter(FIXED.findall(entry.msgid)), entry


class TestUpstream(BillingCase):
    def test_what_oca_lacks_or_has_wrong_in_french(self):
        self.env["res.lang"]._activate_lang("fr_FR")
        names = [
            "subscription_oca",
            "invoice_run",
            "account_payment_return",
            "monthly_invoice_sepa",
        ]
        self.env["ir.module.module"].search([("name", "in", names)])._update_translations("fr_FR")
        french = self.env(context={"lang": "fr_FR"})
        self.assertEqual(
            french.ref("subscription_oca.subscription_stage_ready").name, "Prêt à démarrer"
        )
        self.assertIn(
            'string="Suspendre"', french.ref("subscription_oca.sale_subscription_form").arch_db
        )
        label = french.ref("account_payment_return.field_payment_return_line__partner_name")
        self.assertEqual(label.field_description, "Nom du client")
