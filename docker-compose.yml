# Attrium on PostgreSQL, serving ./plugins. See docs/operations.md.
services:
  attrium:
    build: .
    environment:
      ATTRIUM_JWT_SECRET: ${ATTRIUM_JWT_SECRET:?Set it to the output of openssl rand -hex 32}
      DATABASE_URL: postgres://attrium@postgres:5432/attrium
      # Apart from the URL, so that the password needs no escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set it to a password for the database}
    ports:
      - "127.0.0.1:4000:4000"
    volumes:
      - ./plugins:/app/plugins:ro
    depends_on:
      postgres:
        condition: service_healthy
    # The image's own health check asks /ready.
    init: true
    read_only: true
    tmpfs:
      - /tmp
    # Requests in flight get 25 seconds to finish.
    stop_grace_period: 30s
    restart: unless-stopped

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: attrium
      POSTGRES_DB: attrium
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it to a password for the database}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that sets up a new database listens on its socket alone.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=attrium"]
      interval: 5s
      timeout: 5s
      retries: 12
    restart: unless-stopped

volumes:
  postgres:
