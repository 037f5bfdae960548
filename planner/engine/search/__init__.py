"""The default method of planning. Start reading at `steps`; docs/model.md gives the reasoning.

`rough_cutting` has the steps that use prices, and `replan` those for a schedule that exists.
The solver also calls `promise` to date an enquiry, and `no_plan` to say why there is no plan.

Each of the three parts uses only those below it:

- `moves` makes better plans from a plan or from a model's solution;
- `models` holds the rough cut, the exact model and the bounds that they prove;
- `packing` puts beams into forms.

They share `workload` (what is left to plan), `calendar` (which forms are free), `allowance` (what
the daily limits leave), `previous` (the pours that can stay), `levels` (how a draft is scored),
`incumbent` (the best plan and its proofs), `clock` and `or_tools`.
"""
