apiVersion: 1

datasources:
  - name: gossiplab
    uid: gossiplab-prometheus # the dashboard's panels ask for this
    type: prometheus
    access: proxy
    url: $GOSSIPLAB_PROMETHEUS
    jsonData:
      timeInterval: 1s # the scrape interval, from which Grafana works out a rate's window
