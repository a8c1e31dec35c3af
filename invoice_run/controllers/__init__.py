from . import contract_sheet
