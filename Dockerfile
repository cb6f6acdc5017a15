FROM python:3.11-slim AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY cointegrate cointegrate
COPY engine engine
COPY service service
RUN python -m venv /opt/cointegrate && /opt/cointegrate/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.11-slim
RUN useradd --create-home --uid 10001 cointegrate && install -d -o cointegrate /data /var/cache/cointegrate
COPY --from=build /opt/cointegrate /opt/cointegrate
ENV PATH=/opt/cointegrate/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/cointegrate \
    MPLCONFIGDIR=/var/cache/cointegrate/matplotlib \
    COINTEGRATE_HOST=0.0.0.0 \
    COINTEGRATE_PORT=8000 \
    COINTEGRATE_DATA_DIR=/data
USER 10001
WORKDIR /data
# Compile the kernels into the image. A host with another kind of processor compiles its own at first start.
RUN python -m cointegrate.service.compilation
# The first import of matplotlib lists the fonts.
RUN python -c "import matplotlib.font_manager"
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=3s --start-period=120s \
    CMD ["python", "-c", "import os, urllib.request as r; r.urlopen(f'http://127.0.0.1:{os.environ[\"COINTEGRATE_PORT\"]}/ready', timeout=2)"]
ENTRYPOINT ["cointegrate"]
CMD ["serve"]
