apiVersion: 1

providers:
  - name: gossiplab
    type: file
    options:
      path: $GOSSIPLAB_DASHBOARDS
