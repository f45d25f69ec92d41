# Laid over compose.yaml, this takes the binary static/shellcount and compiles nothing.
services:
  coordinator:
    build: &prebuilt
      context: static
      dockerfile: Dockerfile
  worker:
    build: *prebuilt
