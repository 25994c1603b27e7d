FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
RUN apt-get update \
  && apt-get install -y --no-install-recommends git tini \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node -m 700 /data
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
RUN ln -s /app/dist/scripts/cli/launch.js /usr/local/bin/anchorage
ENV NODE_ENV=production ANCHORAGE_DATA=/data ANCHORAGE_HOST=0.0.0.0 PORT=8021
USER node
VOLUME /data
EXPOSE 8021
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/readyz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
# Git leaves garbage collections running, which only an init process reaps.
ENTRYPOINT ["tini", "--", "anchorage"]
CMD ["serve"]
