FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 CASTPLAN_DATA_DIR=/data
RUN useradd --create-home castplan && install -d -o castplan -m 700 /data

# The pinned packages come first, so that a change to the code reuses their layer.
COPY requirements.txt /src/
RUN pip install -r /src/requirements.txt
COPY . /src/
RUN pip install --no-deps /src

USER castplan
WORKDIR /data
EXPOSE 8000
CMD ["castplan", "start", "--host", "0.0.0.0", "--port", "8000"]
