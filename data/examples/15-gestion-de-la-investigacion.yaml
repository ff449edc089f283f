# ISDF (2008), gathered from the element examples in chapters 5 and 6.
# Credit: International Council on Archives (ICA); supplied by the Archivo General de la Universidad
# Pública de Navarra. Narrative text is a model-written summary.
functions:
  - identifier: ES UPNA L100
    type: Función
    authorised_name: Gestión de la investigación
    parallel_names@ja: 研究の管理
    classification: L100
    dates: "1987 - ..."
    description: >-
      Todo el soporte administrativo de la labor investigadora: becas, premios y ayudas propias para
      equipos y congresos; trámites ante financiadores navarros, estatales y europeos; catálogo de
      grupos, memorias y sesiones de la Comisión de Investigación; contratos y apoyo a iniciativas
      empresariales.
    history: >-
      La universidad española se dedicó casi solo a enseñar hasta que, a fines de los años sesenta,
      surgieron los primeros grupos; bajo el franquismo se investigaba en centros ministeriales. La
      reforma universitaria de 1983 y la Ley de la Ciencia de 1986 hicieron de investigar una tarea
      básica y favorecieron los contratos con empresas. La ley de 2001 la consagra como derecho y
      deber del profesorado.
    legislation:
      - Ley Orgánica 11/1983, de 25 de agosto, de Reforma Universitaria
      - >-
        Ley 13/1986, de 14 de abril, de Fomento y Coordinación General de la Investigación
        Científica y Técnica
      - Ley Orgánica 6/2001, de 21 de diciembre, de Universidades
      - Decreto Foral 68/1995, de 13 de marzo (Estatutos de la Universidad Pública de Navarra)
      - Decreto Foral 110/2003, de 12 de mayo (Estatutos de la Universidad Pública de Navarra)
    rules:
      - >-
        ISDF – Norma internacional para la descripción de funciones, 1ª ed., Consejo Internacional
        de Archivos, 2008
      - ISO 8601 – Representación de fechas y horas, 3ª ed., Ginebra, 2004
      - >-
        Cuadro de clasificación de documentos de la Universidad Pública de Navarra,
        http://www.unavarra.es/servicio/pdf/Codificacionclasificacion05.pdf (consultado el 8 de
        enero de 2008)
    status: Finalizado
    level_of_detail: Completo
    maintenance_dates:
      - "Fecha de creación: 2008-01-08"
    language: Español
    script: latn
    sources:
      - >-
        Bricall, Josep. Informe Universidad 2000. Barcelona, marzo de 2000,
        http://www.crue.org/informeuniv2000.htm (consultado el 8 de enero de 2008)
      - >-
        Sanz Menéndez, Luis. La investigación en la universidad española. Madrid: CSIC, julio de
        2003, http://www.iesam.csic.es/doctrab2/dt-0306.pdf (consultado el 8 de enero de 2008)
      - >-
        Manual de procedimientos administrativos. Pamplona, Universidad Pública de Navarra, 2003,
        http://www.unavarra.es/servicio/archivo_proadmon.htm (consultado el 8 de enero de 2008)
    maintenance_notes: >-
      Redacción: Archivo General de la Universidad Pública de Navarra.
    relationships:
      - relation: Jerárquica
        target_identifier: ES UPNA L101
        target_name: Organización de la investigación
        target_type: Sub-función
        dates: "1987-"
      - relation: Jerárquica
        target_identifier: ES UPNA L105
        target_name: Financiación de la investigación
        target_type: Sub-función
        dates: "1987-"
      - relation: Jerárquica
        target_identifier: ES UPNA L114
        target_name: Apoyo a la investigación
        target_type: Sub-función
        dates: "1987-"
      - relation: Jerárquica
        target_identifier: ES UPNA L115
        target_name: Difusión de los resultados de la investigación
        target_type: Sub-función
        dates: "1987-"
      - relation: Jerárquica
        target_identifier: ES UPNA L116
        target_name: Evaluación de la investigación
        target_type: Sub-función
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA 00.00
        target_name: Universidad Pública de Navarra
        target_type: Corporate body
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA 30.00
        target_name: Universidad Pública de Navarra. Vicerrectorado de Investigación
        target_type: Corporate body
        description: >-
          Dirige la investigación y el doctorado; de él dependen las ocho unidades siguientes.
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA 11.06
        target_name: Universidad Pública de Navarra. Servicio de Investigación
        target_type: Corporate body
        description: >-
          Lleva la administración de grupos, becarios, proyectos y convocatorias.
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA 32.00
        target_name: >-
          Universidad Pública de Navarra. Oficina de Transferencia de Resultados de Investigación
        target_type: Corporate body
        description: >-
          Sirve de enlace con las empresas: contratos, patentes y proyectos europeos.
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA 31.01
        target_name: Universidad Pública de Navarra. Servicio de Apoyo a la Investigación
        target_type: Corporate body
        description: >-
          Ofrece técnicas experimentales a grupos y empresas.
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA 61.00
        target_name: Universidad Pública de Navarra. Biblioteca Universitaria
        target_type: Corporate body
        description: >-
          Suministra la bibliografía y demás fuentes.
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA 31.02
        target_name: Universidad Pública de Navarra. Instituto de Agrobiotecnología
        target_type: Corporate body
        description: >-
          Estudia las plantas: su fisiología, su bioquímica y su biología molecular.
        dates: "1999-"
      - relation: performed by
        target_identifier: ES UPNA CI
        target_name: Universidad Pública de Navarra. Comisión de Investigación
        target_type: Corporate body
        description: >-
          Propone el reparto de fondos, concede ayudas, planifica equipamientos y redacta la memoria
          anual.
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA CD
        target_name: Universidad Pública de Navarra. Comisión de Doctorado
        target_type: Corporate body
        description: >-
          Entiende en estudios doctorales y tesis.
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA CEt
        target_name: >-
          Universidad Pública de Navarra. Comité de Ética, Experimentación Animal y Bioseguridad
        target_type: Corporate body
        description: >-
          Examina los proyectos que afectan a personas, animales o agentes biológicos.
        dates: "2004-"
