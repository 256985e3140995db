shots:
- camera:
    targets:
      field:
        points_px: shot1-camera.txt
  scanner:
    file: shot1-scanner-1.pcd
station: bay
