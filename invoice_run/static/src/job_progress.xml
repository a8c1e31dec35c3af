<?xml version="1.0" encoding="utf-8"?>
<templates>
    <t t-name="invoice_run.JobProgress">
        <div class="alert alert-info mb-2" role="status">
            <div class="d-flex align-items-baseline gap-2 mb-2">
                <span t-if="shown.isSending" class="flex-grow-1">
                    Sending in the background; you can leave this page.
                    Still to send: <b t-out="shown.count"/>
                </span>
                <span t-else="" class="flex-grow-1">
                    Working in the background; you can leave this page.
                    Still to do: <b t-out="shown.count"/>
                </span>
                <span t-if="shown.isStopping">Stopping…</span>
                <button t-else="" class="btn btn-secondary btn-sm" t-on-click="stop">Stop</button>
            </div>
            <div class="progress">
                <div class="progress-bar" role="progressbar" t-attf-style="width: {{ shown.progress }}%"/>
            </div>
        </div>
    </t>
</templates>
