# Two nodes on one PostgreSQL, watched by Prometheus and Grafana. See docs/deployment.md.
name: glowshop

x-node: &node
  image: glowshop:latest
  pull_policy: never
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  cpus: ${GLOWSHOP_NODE_CPUS:-2}
  mem_limit: 2g
  stop_grace_period: 30s
  environment:
    GLOWSHOP_DATABASE: postgresql://glowshop:${POSTGRES_PASSWORD:?}@postgres/glowshop
    GLOWSHOP_WRITE_TOKENS: ${GLOWSHOP_WRITE_TOKENS:?}
    GLOWSHOP_READ_TOKENS: ${GLOWSHOP_READ_TOKENS:-}
  depends_on:
    postgres:
      condition: service_healthy

services:
  node-1:
    <<: *node
    ports: ["50051:50051", "8080:8080"]
    volumes: ["node-1:/data"]

  node-2:
    <<: *node
    ports: ["50052:50051", "8081:8080"]
    volumes: ["node-2:/data"]

  postgres:
    image: postgres:15.13
    restart: unless-stopped
    environment:
      POSTGRES_USER: glowshop
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, since the server that initialises the database listens on the socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=glowshop]
      interval: 5s
      retries: 12

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    ports: ["3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/glowshop.json
    volumes:
      - ./grafana/datasource.yaml:/etc/grafana/provisioning/datasources/glowshop.yaml:ro
      - ./grafana/provider.yaml:/etc/grafana/provisioning/dashboards/glowshop.yaml:ro
      - ./grafana/dashboard.json:/etc/grafana/dashboards/glowshop.json:ro
      - grafana:/var/lib/grafana

volumes:
  node-1:
  node-2:
  postgres:
  prometheus:
  grafana:
