import { RedirectWarningDialog } from "@web/core/errors/error_dialogs";
import { _t } from "@web/core/l10n/translation";
import { registry } from "@web/core/registry";

/** Shows an error of `remedies.py` with its button. */
function showRemedy(env, error, original) {
    const remedy = original?.data?.context?.remedy;
    if (!remedy) {
        return false;
    }
    error.unhandledRejectionEvent?.preventDefault();
    env.services.dialog.add(RedirectWarningDialog, {
        data: { arguments: [original.data.message, remedy.action, remedy.label] },
        subType: _t("Set-up needed"),
    });
    return true;
}

// Just before Odoo's own handler of server errors.
registry.category("error_handlers").add("invoice_run.remedy", showRemedy, { sequence: 96 });
