FROM node:22-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --ignore-scripts && npm run build
RUN npm ci --ignore-scripts --omit=dev --workspaces=false

FROM node:22-slim
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE /app/CREDITS.md ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/bin bin
COPY --from=build /app/dist dist
# A new volume takes its owner from the folder that it covers.
RUN mkdir /recordings && chown node:node /recordings
USER node
# This exposes the server, which then starts only with --token or --public.
ENV DATABLOCK_HOST=0.0.0.0 DATABLOCK_PORT=8080
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.DATABLOCK_PORT}/healthz`).then(({ ok }) => process.exit(ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["node", "bin/datablock.js"]
CMD ["serve"]
