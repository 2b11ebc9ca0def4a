# Build from the repository's root: docker build -f deploy/Dockerfile -t liftgate .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY domain domain
COPY services services
COPY workers workers
RUN python -m venv /opt/liftgate \
    && /opt/liftgate/bin/pip install --no-cache-dir --constraint constraints.txt '.[postgres,ifc,pdf]'

FROM python:3.11-slim-bookworm
RUN useradd --system --uid 10001 --create-home liftgate
COPY --from=build /opt/liftgate /opt/liftgate
ENV PATH=/opt/liftgate/bin:$PATH PYTHONUNBUFFERED=1
USER liftgate
WORKDIR /home/liftgate
EXPOSE 8000
ENTRYPOINT ["liftgate"]
CMD ["api"]
