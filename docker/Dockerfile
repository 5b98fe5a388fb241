# From the project's root:  docker build -f docker/Dockerfile -t diaulos .
FROM debian:12-slim AS build
WORKDIR /diaulos
COPY scripts/install-dependencies scripts/
RUN scripts/install-dependencies build
COPY . .
RUN scripts/build diaulos_command

FROM debian:12-slim
COPY scripts/install-dependencies /usr/local/share/diaulos/
RUN /usr/local/share/diaulos/install-dependencies runtime \
    && apt-get clean && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home diaulos
COPY --from=build /diaulos/build/bin/diaulos /usr/local/bin/
COPY LICENSE /usr/local/share/diaulos/
USER diaulos
WORKDIR /data
ENTRYPOINT ["diaulos"]
CMD ["--help"]
