# From the top of the repository: docker build -f docker/Dockerfile -t hullwatch .
FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/hullwatch \
    && /opt/hullwatch/bin/pip install --no-cache-dir --constraint /source/constraints.txt '/source[waves]'

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --user-group --home-dir /cache --shell /usr/sbin/nologin hullwatch \
    && install -d -o hullwatch -g hullwatch -m 700 /data /cache
COPY --from=build /opt/hullwatch /opt/hullwatch
ENV PATH=/opt/hullwatch/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    HULLWATCH_CACHE=/cache/results \
    NUMBA_CACHE_DIR=/cache/numba
USER 10001:10001
WORKDIR /data
VOLUME ["/data", "/cache"]
ENTRYPOINT ["hullwatch"]
CMD ["--help"]
