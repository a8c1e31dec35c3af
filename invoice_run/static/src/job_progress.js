import { Component, onMounted, onWillUnmount } from "@odoo/owl";
import { registry } from "@web/core/registry";
import { standardWidgetProps } from "@web/views/widgets/standard_widget_props";

const REFRESH_MS = 3000;

/** The progress of a `chunked.job`. While it shows, it keeps the form up to date. */
class JobProgress extends Component {
    static template = "invoice_run.JobProgress";
    static props = { ...standardWidgetProps };

    setup() {
        onMounted(() => this.refreshLater());
        onWillUnmount(() => {
            this.isGone = true;
            clearTimeout(this.timer);
        });
    }

    async stop() {
        const { model, resId, resModel } = this.props.record;
        await model.orm.call(resModel, "action_stop", [resId]);
        await this.props.record.load();
    }

    refreshLater() {
        this.timer = setTimeout(async () => {
            if (!this.props.record.dirty) {
                await this.props.record.load();
            }
            if (!this.isGone) {
                this.refreshLater();
            }
        }, REFRESH_MS);
    }
}

registry.category("view_widgets").add("job_progress", {
    component: JobProgress,
    fieldDependencies: [
        { name: "is_stopping", type: "boolean" },
        { name: "progress", type: "float" },
        { name: "queued_count", type: "integer" },
    ],
});
