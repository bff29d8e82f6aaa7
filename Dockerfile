# Any Debian image with Python 3.11 or later will do; scripts/build-image can make a local one.
ARG BASE_IMAGE=python:3.11.13-slim-bookworm

FROM ${BASE_IMAGE} AS base
# Numba compiles for the processor that it finds. Naming a baseline lets one set of kernels serve them all.
ENV PATH=/opt/glowshop/bin:$PATH \
    GLOWSHOP_CACHE_DIR=/opt/glowshop/cache \
    NUMBA_CPU_NAME=generic


FROM base AS build
WORKDIR /src
COPY . .
RUN python -m venv /opt/glowshop \
    && /opt/glowshop/bin/pip install --no-cache-dir --constraint constraints.txt . \
    && /opt/glowshop/bin/python -c "import glowshop_solver; glowshop_solver.warm_up()" \
    && chmod -R a+rX /opt/glowshop


FROM base
# The font puts Chinese names into charts. Official images omit the standard library's bytecode, which a
# read-only container would otherwise compile at every start.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends "fonts-wqy-microhei=0.2.0*" \
    && rm -rf /var/lib/apt/lists/* \
    && python -c "import compileall, sysconfig; compileall.compile_dir(sysconfig.get_path('stdlib'), quiet=2)" \
    && useradd --uid 10001 --user-group --home-dir /data glowshop \
    && install --directory --owner glowshop --group glowshop /data
COPY --from=build /opt/glowshop /opt/glowshop
COPY deploy/healthcheck.py /opt/glowshop/

# Everything that is written, temporary files included, goes to the one volume.
ENV HOME=/data \
    TMPDIR=/data \
    GLOWSHOP_DATABASE=sqlite:////data/runs.sqlite \
    GLOWSHOP_HOST=0.0.0.0
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 50051 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s CMD ["python", "/opt/glowshop/healthcheck.py"]
ENTRYPOINT ["glowshop"]
CMD ["serve"]
