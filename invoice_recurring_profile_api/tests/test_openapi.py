import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from .common import ApiCase

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


class TestOpenApi(ApiCase):
    def test_generated_calls_get_the_answers_that_the_document_describes(self):
        schema = schemathesis.openapi.from_dict(self.call("GET", "openapi.json", auth=None).json())
        schema.validate()
        statuses = set()
        for operation in (result.ok() for result in schema.get_all_operations()):
            profile = self.created(items=[{"item": "A", "price_unit": 1}])
            real, body = {
                "recurringprofileitems": (
                    profile["recurringprofileitems"][0]["id"],
                    {"recurring_profile_id": profile["id"]},
                ),
                "clients": (self.customer.id, {}),
            }.get(operation.path.split("/")[2], (profile["id"], self.minimal()))
            self.try_out(operation, real, body, statuses)
        self.assertLessEqual({200, 201, 400, 404}, statuses)

    def try_out(self, operation, real_id, body, statuses):
        modes = [
            operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode
        ]

        @settings(
            max_examples=25 if operation.method in ("post", "put") else 8,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(st.one_of(modes), st.sampled_from([True, True, False]))
        def check(case, grounded):
            # Chance alone would hardly name a record that exists.
            if grounded:
                case.query = {}
                if "{id}" in operation.path:
                    case.path_parameters = {"id": real_id}
                if isinstance(case.body, dict):
                    case.body = case.body | body
            response = case.call(
                base_url=self.base_url(),
                headers={"Authorization": f"Bearer {self.key}"},
                proxies={"http": None},
                timeout=120,
            )
            statuses.add(response.status_code)
            case.validate_response(response, checks=CHECKS)

        self.env.flush_all()
        with self.allow_requests(all_requests=True):
            check()
