# ISDF (2008), gathered from the element examples in chapters 5 and 6.
# Credit: International Council on Archives (ICA); supplied by Glasgow University Archive Services.
# Narrative text is a model-written summary.
functions:
  - identifier: C0507-F003-008
    type: Activity
    authorised_name: Student registration, Trinity College, Glasgow
    parallel_names@ja: グラスゴー、トリニティ・カレッジの学生登録
    other_names:
      - Enrolment
      - Matriculation
    dates: "1857 - 1935"
    description: >-
      Entering students on the College's books, whether for courses or for research.
    history: >-
      Entrants brought proof of their studies, of their presbytery's examinations, of good character
      and, until 1901, of passing the entrance examination. From November 1857 they matriculated
      yearly with the Librarian; the Treasurer took the fee, at first 10 shillings, and the Clerk of
      Senate checked the papers and listed the students for the Senate. This ended in 1935, when the
      College merged with the University's Faculty of Divinity.
    rules:
      - >-
        ISDF – International Standard for Describing Functions, 1st ed., International Council on
        Archives, 2008
    status: Final
    level_of_detail: Full
    maintenance_dates:
      - Created October 2006
      - Revised October 2007
    language: eng
    sources:
      - College Calendar of the Free Church of Scotland
      - College Calendar of the United Free Church of Scotland
      - College Calendar of the Church of Scotland
    maintenance_notes: >-
      Written, and later updated, at Glasgow University Archive Services.
    relationships:
      - relation: Hierarchical
        target_identifier: C0507-F003
        target_name: Student administration, Trinity College, Glasgow
        target_type: Function
        dates: "1857 - 1935"
      # The standard says "Temporal"; its note gives the direction.
      - relation: precedes
        target_identifier: C0740-F003-008
        target_name: Student registration, University of Glasgow
        target_type: Activity
        description: >-
          The University took over matriculation at the merger.
        dates: "1935"
      - relation: performed by
        target_identifier: C0507
        target_name: Trinity College, Glasgow
        target_type: Corporate body
        dates: "1857 - 1935"
      - relation: performed by
        target_identifier: C2581
        target_name: Trinity College, Glasgow | Librarian
        target_type: Corporate body
        description: >-
          Registered the students.
        dates: "1857 - 1935"
      - relation: performed by
        target_identifier: C2582
        target_name: Trinity College, Glasgow | Treasurer
        target_type: Corporate body
        description: >-
          Collected the fees.
        dates: "1857 - 1935"
      - relation: performed by
        target_identifier: C2583
        target_name: Trinity College, Glasgow | Clerk of Senate
        target_type: Corporate body
        description: >-
          Compiled each session's list of students.
        dates: "1857 - 1935"
      - relation: documented by
        target_identifier: GB 0248 DC 84/1/1
        target_name: Senate minutes
        description: >-
          Name the students year by year from 1860 to 1901, and give only totals from 1902.
        dates: "1857 - 1907"
      - relation: documented by
        target_identifier: GB 0248 DC 84/1/2/1-3
        target_name: Scroll or draft Senate minutes
        description: >-
          Give student numbers for some years.
        dates: "1857 - 1935"
      - relation: documented by
        target_name: Library/matriculation albums
        description: >-
          Hold the particulars of each student.
        dates: "1858 - 1935"
