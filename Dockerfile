FROM node:22-bookworm-slim AS build
# The SQLite driver is compiled here when no prebuilt binary fits.
RUN apt-get update && apt-get install -y --no-install-recommends python3 make g++
WORKDIR /opt/attrium
COPY . .
RUN npm ci --no-audit --no-fund && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
ENV NODE_ENV=production ATTRIUM_HOST=0.0.0.0 PORT=4000
COPY --from=build /opt/attrium/package.json /opt/attrium/plugin.schema.json /opt/attrium/
COPY --from=build /opt/attrium/node_modules /opt/attrium/node_modules
COPY --from=build /opt/attrium/migrations /opt/attrium/migrations
COPY --from=build /opt/attrium/dist /opt/attrium/dist
# The project folder. Mount plugins on /app/plugins and, for SQLite, a volume on /app/data.
WORKDIR /app
RUN ln -s /opt/attrium/dist/cli/main.js /usr/local/bin/attrium && mkdir plugins data && chown node:node data
USER node
EXPOSE 4000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.PORT + '/ready').then((r) => process.exit(r.ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["attrium"]
CMD ["serve"]
