"""The paper's steps around a build, one in each module. docs/workflow.md takes them in order."""
