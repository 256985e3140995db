find_package(PNG REQUIRED)

boresight_test(core_test
  SOURCES bad_job_test.cc body_test.cc box_pair_test.cc vehicle_test.cc
          formats/clouds_test.cc formats/images_test.cc formats/pcl_files_test.cc
          formats/point_tables_test.cc formats/scan_table_test.cc
          geometry/geometry_test.cc
          report/report_test.cc
          sensors/camera_test.cc sensors/cloud_test.cc
          solve/association_test.cc solve/estimator_test.cc
          targets/box_test.cc
  LIBRARIES boresight::base boresight::core boresight::box boresight::sim OpenCv PclIo PNG::PNG)
