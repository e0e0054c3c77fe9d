FROM python:3.12-slim-bookworm AS build
COPY requirements.txt /source/
RUN python -m venv /opt/labuncert && /opt/labuncert/bin/pip install --no-cache-dir -r /source/requirements.txt
COPY . /source
RUN /opt/labuncert/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.12-slim-bookworm
RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 10001 labuncert \
    && install -d -o labuncert -m 700 /data \
    && install -d -o labuncert -m 755 /secrets
COPY --from=build /opt/labuncert /opt/labuncert
ENV PATH=/opt/labuncert/bin:$PATH LABUNCERT_DATA=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
EXPOSE 8000
ENTRYPOINT ["labuncert"]
