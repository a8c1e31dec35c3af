"""The main story on the French and the Spanish chart of accounts, as two companies."""

from .installation import STAY_LOCAL, Installation

SCRIPT = """
result = {}
for chart in ("fr", "es_pymes"):
    company = env["res.company"].create({"name": chart, "currency_id": env.ref("base.EUR").id})
    env["account.chart.template"].try_loading(chart, company)
    result[chart] = Story(company).tell()
"""


def test_the_story_is_booked_on_each_country_s_accounts(copy_of, template, mailbox):
    odoo = Installation(copy_of(template).name, mailbox)
    # What Odoo would add by itself is for e-invoicing, and calls outside services.
    odoo.install(["l10n_fr_account", "l10n_es"], "--skip-auto-install")
    assert odoo.run(STAY_LOCAL + SCRIPT, "--skip-auto-install") == {
        "fr": {
            "invoice": {"411100": 1200, "445710": -200, "707000": -1000},
            "payment": {"411100": -120, "512002": 120},
        },
        "es_pymes": {
            "invoice": {"430000": 1210, "477000": -210, "700000": -1000},
            "payment": {"430000": -121, "572002": 121},
        },
    }
    assert odoo.mails_to_the_customer() == 2
