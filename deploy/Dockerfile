# Compiles a static binary, and puts nothing else in the image. The context is the root of the repository.
ARG RUST_IMAGE=rust:1-bookworm
FROM ${RUST_IMAGE} AS build
WORKDIR /source
COPY . .
RUN cargo rustc --release --locked --bin shellcount -- -C target-feature=+crt-static -C strip=symbols \
 && mkdir /empty

FROM scratch
COPY --from=build /source/target/release/shellcount /usr/local/bin/shellcount
# A new volume takes its owner from the folder that it is mounted on.
COPY --from=build --chown=65532:65532 /empty /state
COPY --from=build --chown=65532:65532 /empty /tmp
USER 65532:65532
ENTRYPOINT ["shellcount"]
