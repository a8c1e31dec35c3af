import { ConfirmationDialog } from "@web/core/confirmation_dialog/confirmation_dialog";
import { _t } from "@web/core/l10n/translation";
import { registry } from "@web/core/registry";
import { FormViewDialog } from "@web/views/view_dialogs/form_view_dialog";

function follow({ action: actions, dialog }, action) {
    if (action.target === "new" && action.res_id) {
        // As an action, it would take the place of a dialog that is still being filled in.
        const { res_model: resModel, res_id: resId, name: title } = action;
        dialog.add(FormViewDialog, { resModel, resId, title, canExpand: false });
    } else if (action.type === "ir.actions.server") {
        actions.doAction(action, { onClose: () => actions.doAction("soft_reload") });
    } else {
        actions.doAction(action);
    }
}

/** Shows an error of `remedies.py` with its button, or else says whom to ask. */
function showRemedy(env, error, original) {
    const { remedy, missing_right: missingRight } = original?.data?.context || {};
    if (!remedy) {
        return false;
    }
    error.unhandledRejectionEvent?.preventDefault();
    env.services.dialog.add(ConfirmationDialog, {
        title: _t("Set-up needed"),
        body: [original.data.message, missingRight].filter(Boolean).join("\n\n"),
        confirmLabel: missingRight ? _t("Close") : remedy.label,
        ...(!missingRight && {
            confirm: () => follow(env.services, remedy.action),
            cancel: () => {},
            cancelLabel: _t("Close"),
        }),
    });
    return true;
}

// Just before Odoo's own handler of server errors.
registry.category("error_handlers").add("invoice_run.remedy", showRemedy, { sequence: 96 });
