"""The paper, rerun: a notebook for each study, with the shared code in `support`."""
