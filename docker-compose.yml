# Needs POSTGRES_PASSWORD, S3_ACCESS_KEY and S3_SECRET_KEY, in .env for one. See docs/operations.md.
services:
  anchorage:
    build: .
    restart: unless-stopped
    # Longer than the limit shutdownMs.
    stop_grace_period: 30s
    ports:
      - "127.0.0.1:8021:8021"
    # Passes on the other settings, such as ANCHORAGE_SMTP and ANCHORAGE_OIDC_ISSUER.
    env_file: &other-settings
      - path: .env
        required: false
    environment: &settings
      ANCHORAGE_PUBLIC_URL: ${PUBLIC_URL:-http://127.0.0.1:8021}
      ANCHORAGE_TRUST_PROXY: ${TRUST_PROXY:-}
      ANCHORAGE_DATABASE: postgres://anchorage@postgres/anchorage
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
      ANCHORAGE_S3: http://minio:9000/anchorage
      ANCHORAGE_S3_ACCESS_KEY: ${S3_ACCESS_KEY:?Set S3_ACCESS_KEY}
      ANCHORAGE_S3_SECRET_KEY: ${S3_SECRET_KEY:?Set S3_SECRET_KEY}
    volumes:
      - data:/data
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    depends_on:
      postgres:
        condition: service_healthy
      minio:
        condition: service_healthy

  # Optional: the server does every job that no worker takes. For more, run docker compose up --scale worker=3.
  worker:
    build: .
    command: worker
    restart: unless-stopped
    env_file: *other-settings
    environment: *settings
    volumes:
      - data:/data
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    # The image's check asks a port, and a worker has none.
    healthcheck:
      disable: true
    depends_on:
      anchorage:
        condition: service_healthy

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: anchorage
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # By TCP, since the image's first start answers on the socket before it is ready.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=anchorage]
      interval: 5s
      retries: 20

  minio:
    # MinIO no longer publishes images of its own.
    image: ${MINIO_IMAGE:-cgr.dev/chainguard/minio}
    restart: unless-stopped
    command: server /data
    environment:
      MINIO_ROOT_USER: ${S3_ACCESS_KEY:?Set S3_ACCESS_KEY}
      MINIO_ROOT_PASSWORD: ${S3_SECRET_KEY:?Set S3_SECRET_KEY}
    volumes:
      - minio:/data
    healthcheck:
      test: [CMD, mc, ready, local]
      interval: 5s
      retries: 20

volumes:
  data:
  postgres:
  minio:
