# The same image as ../Dockerfile, around a static binary that lies beside this file. It pulls nothing.
FROM scratch AS folders
LABEL shellcount.stage=folders
WORKDIR /empty

FROM scratch
COPY shellcount /usr/local/bin/shellcount
# A new volume takes its owner from the folder that it is mounted on.
COPY --from=folders --chown=65532:65532 /empty /state
COPY --from=folders --chown=65532:65532 /empty /tmp
USER 65532:65532
ENTRYPOINT ["shellcount"]
