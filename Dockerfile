FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/kentei && /opt/kentei/bin/pip install --no-cache-dir --constraint /source/constraints.txt "/source[bim]"

FROM python:3.11-slim
# The base image has no bytecode, and the user below cannot write it, so every process would compile it again.
RUN python -m compileall -q -x '/tests?/' "$(python -c 'import sysconfig; print(sysconfig.get_path("stdlib"))')"
# A new volume takes its owner from the folder that it is mounted on.
RUN useradd --uid 10001 --create-home kentei && install -d -o kentei -g kentei -m 700 /data
COPY --from=build /opt/kentei /opt/kentei
ENV PATH=/opt/kentei/bin:$PATH PYTHONUNBUFFERED=1 KENTEI_DATA_DIR=/data
USER 10001
WORKDIR /home/kentei
# The solver is compiled for this processor, into this user's home. On another processor, a worker compiles it again.
RUN python -m calc.dynamics.warm_up
EXPOSE 8000
CMD ["gunicorn", "--config", "python:services.server.wsgi", "--bind", "0.0.0.0:8000"]
